// Package mps reads and writes models as MPS files.
//
// MPS has no standard, and solvers disagree about its corners. [Read] follows
// the majority wherever they do:
//
//   - An integer column that no BOUNDS line mentions is binary.
//   - A negative upper bound with no lower bound makes the lower bound -∞.
//   - A right-hand side on the objective row is minus the objective's constant.
//   - The first N row is the objective, unless OBJNAME names another. Other N
//     rows are dropped.
//   - A bound or right-hand side of magnitude [Infinity] or more is infinite.
//   - A column that stands only in BOUNDS is a column.
//   - LAZYCONS are rows. USERCUTS, which only tighten the relaxation, are dropped.
//
// Where the opening comments name the writer, the file is read as that writer
// means it: PuLP's *SENSE:Maximize, lp_solve's negated maximisation, and the sign
// that lp_solve and GLPK give the objective's constant.
//
// [Write] avoids all of those corners, so that HiGHS, CBC and lp_solve read the
// same model from its output.
package mps

// Infinity is the smallest magnitude that some solvers read as infinite.
const Infinity = 1e20
