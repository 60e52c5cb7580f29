package auto

import "time"

// Tick is about what a unit of work takes.
const Tick = 15 * time.Nanosecond

// Params are the settings that tests vary. They shrink the budgets, so that tiny networks reach
// every costly task.
type Params struct {
	// Off names the tasks and strategies that must not run.
	Off []string
	// FlowWork is the work of branching after which a network with one gateway gets a flow's prices too.
	FlowWork int
	// RegionSize is the nodes of the first region, and Nodes the branch-and-bound nodes of the first attempt.
	RegionSize, Nodes int
	// Shortfalls is how often packing may miss what the loads allow before the order of the slots is looked into.
	Shortfalls int
	// VerdictRestarts is how often branching must restart before the backend's verdict is asked for.
	VerdictRestarts int
	// SequenceWork is the first allowance for searching one tree's schedules; 0 turns that off.
	SequenceWork int
	// PathWork is the first allowance for searching the sources' paths; 0 turns that off.
	PathWork int
	// ExactWork is the work after which the time-indexed model is first tried.
	ExactWork int
	// WorkPerByte is the work that buys that model a byte: by default about 2 MB for each second of failure.
	WorkPerByte int
	// LeastMILP is the least time that the backend gets for a MILP.
	LeastMILP time.Duration
}

// DefaultParams suit every size of network.
func DefaultParams() Params {
	return Params{
		FlowWork: 30_000_000, RegionSize: 100, Nodes: 60, Shortfalls: 6, VerdictRestarts: 2, SequenceWork: 1_000_000,
		PathWork: 10_000_000, ExactWork: 20_000_000, WorkPerByte: 32, LeastMILP: time.Millisecond,
	}
}

// span is a range from which a setting is drawn, because no one value suits every network.
type span struct{ least, most float64 }

// The shares of the groups, where the search for schedules has 1.
const (
	// parallelBoundingShare is that of bounding when other threads look for schedules too.
	parallelBoundingShare = 8
	// Branching seldom ends in a large region, so its share falls by largeRegionPenalty for each branchableRegion nodes.
	branchableRegion, largeRegionPenalty = 500, 8
	// stepsAfterFailure is how many steps in a row may gain nothing once the backend has failed.
	stepsAfterFailure = 15
	// A gap is wide if it is more than wideGap of the length, and more than narrowestWideGap slots.
	wideGap, narrowestWideGap = 0.04, 2
)

// The shares of the tasks that look for schedules.
const (
	bestShare, flowShare = 1, 1
	// Hot runs are long, and with many gateways they gain the most.
	hotShare = 3
	// mostNearbyShare is reached when all of the gap lies in the packing, and none in the loads.
	mostNearbyShare = 2
	// resumeShare is that of repairing the best plan, as a part of all the others. Where rates
	// are not 1, loads say less about a tree's length, and it is mixedResumeShare.
	resumeShare, mixedResumeShare = 0.33, 1.5
	// A flow is followed at once if the best tree needs farAbove times its slots.
	farAbove = 1.1
)

// Annealing. anneal.Settings explains the settings.
const (
	// The shortest run has shortestRun sweeps, and at most shortestRunWork.
	shortestRun, shortestRunWork = 40, 200_000_000
	// A run with one gateway has multipliers with the first chance, but only after plainSteps
	// without. The second chance is that with several gateways.
	multiplierChance, multiplierChanceOfMany, plainSteps = 0.7, 0.95, 5
	// The sweeps of a run with multipliers are shorter, so it has multiplierSweeps times as many.
	multiplierSweeps = 3
	// Hot runs begin after coolSteps other runs, and are at least hotLength times as long.
	coolSteps, hotLength = 1, 2
	// firstTemperature is that of the first run.
	firstTemperature = 0.02
	// A run may take mostTime of the time that is left, since one that is cut off while hot is lost.
	mostTime = 0.6
	// maxAnneals is how often one step anneals again, when packing shows cuts that were not known.
	maxAnneals = 3
	// weightedPerGateway is how many weighted cuts stay in the pool.
	weightedPerGateway = 10
)

var (
	bestTemperature       = span{0.0005, 0.01}
	multiplierTemperature = span{0.003, 0.02}
	hotTemperature        = span{0.04, 0.5}
	flowTemperature       = span{0.005, 0.02}
	nearbyTemperature     = span{0.001, 0.02}
	nearbySlackReward     = span{0.003, 0.5}
	penaltyCurvature      = span{0.05, 0.2}
	leastSlack            = span{0.04, 0.3}
	cellCost              = span{0.15, 0.6}
	cellCostDecay         = span{0.05, 0.6}
	// A flow's trunks are the arcs that carry this part of one gateway's packets.
	flowTrunk = span{0.02, 0.15}
)

// Packing and repair.
const (
	// driftChance is that of searching near a tree next, although it packed worse than the last.
	driftChance = 0.05
	// A first packing that loses more than suspectLoss slots suggests conflicts that are not cliques.
	suspectLoss = 2
	// A tree that could reach the bound gets closingPatience times the work for its packing. The work
	// of one that cannot is divided by as much.
	closingPatience = 3
	// A repair may try in vain for at least the work leastRepair, and for repairPatience of what its tree took.
	leastRepair, repairPatience = 4_000_000, 0.15
	// A repair of the best plan may try in vain for resumePatience of the work so far.
	resumePatience = 0.05
	// A repair saves one slot at a time, at a cost that grows with their number. In a schedule
	// of more than longSchedule it only closes a gap of at most narrowGap.
	longSchedule, narrowGap = 2000, 10
	// Where rates are not 1, a repair gets more than its usual part only in a schedule of at most shortSchedule.
	shortSchedule = 500
	// repairableShare is the part of its slots that a repair may save by changing a tree.
	repairableShare = 0.03
	// restartChance is that of forgetting what the repair of the best plan has tried.
	restartChance = 0.15
)

// The shares of the tasks that bound. Branching on loads and the flow's prices have 1.
const (
	// In a network of more than fewNodes, branching on the cells' order seldom ends.
	orderShare, largeOrderShare, fewNodes = 1. / 2, 1. / 30, 30
	// The last slots matter less while every tree has packed as well as its loads allow.
	endsShare, idleEndsShare = 1. / 5, 1. / 15
	// pathsShare is a multiple of the share of the branching that gives the paths their prices.
	pathsShare = 4
)

// Prices and branching.
const (
	// singleCuts is how many cuts are priced alone.
	singleCuts = 3
	// The flow goes to the pool every flowPublishEvery of its at most maxFlowSteps iterations.
	flowPublishEvery, maxFlowSteps = 20, 300
	// The first or last firstBoundary slots are looked into once packing has used up its
	// Shortfalls, or branching on loads has restarted suspectRestarts times.
	firstBoundary, suspectRestarts = 4, 2
	// maxBoundary keeps the slots at each end within what the checker takes, and maxBoundarySize is
	// the most non-zeros that they may add to the LP.
	maxBoundary, maxBoundarySize = 128, 2_000_000
	// Branching on the first slots multiplies them by openingGrowth, after few nodes. It gains mostly at
	// the root, but only once the nodes at a bottleneck have run out of their own packets.
	openingGrowth = 3
	// The allowance for searching one tree's schedules grows sequenceGrowth times, up to maxSequenceWork.
	sequenceGrowth, maxSequenceWork = 4, 160_000_000
	// maxMisses is how many LPs in a row the backend may fail to solve.
	maxMisses = 2
	// The fixed work of an LP that restarts from its basis, and of one that does not.
	warmSolveCost, coldSolveCost = 30_000, 1_000_000
	// After hopelessRestarts, branching no longer holds up the time-indexed model.
	hopelessRestarts = 6
	// exactCliques is how many bottlenecks that model is told about.
	exactCliques = 20
)

// The search of the sources' paths.
const (
	// maxSources is the most nodes with packets. The more there are, the more nearly they divide as a flow does.
	maxSources = 24
	// maxPathWork is the largest allowance. The checker counts 20 to 80 units for each of these, so
	// beyond safePathWork a proof is first tried against the checker's limit.
	maxPathWork, safePathWork = 40_000_000, 6_000_000
	// The Benders subproblem spells out so many first and last slots.
	subproblemFirst, subproblemLast = 3, 5
)

// Whole plans, with backups or a downlink. anneal.FrameSettings explains the settings.
const (
	// The shares of their group. With backups, the plain problem gives only the bound and a comparison.
	backupsShare, downlinkShare = 8, 4
	// The shares within it, where annealing the best plan has 1.
	hotFrameShare, ownTreeShare = 2, 0.5
	// The shortest run has shortestFrameRun sweeps, and at most shortestFrameWork.
	// Later runs are frameGrowth times as long, or a multiple of that.
	shortestFrameRun, shortestFrameWork, frameGrowth = 12, 25_000_000, 4
	// A packing may try in vain for the work leastFramePacking, but for 1 to mostFramePasses times that of its first pass.
	leastFramePacking, mostFramePasses = 500_000, 100
	// In all, it may take mostPatiences times as much.
	mostPatiences = 8
	// The search has stalled after frameStall runs without a gain.
	frameStall = 12
	// After frameRestart runs without a gain, a search without backups starts half of its runs, at random,
	// from one subframe's own best tree, to escape a local optimum.
	frameRestart = 4
)

var (
	frameTemperature    = span{0.001, 0.005}
	hotFrameTemperature = span{0.005, 0.03}
	frameCellCost       = span{0.005, 0.05}
	frameSoftness       = span{0.05, 0.4}
	exposureCost        = span{1, 20}
)

// Few changes from an old plan.
const (
	// changesShare is that of their group, while the others still look for a plan within the limit.
	changesShare = 4
	// The shortest run has the work of shortestChangeRun replays, and at most mostChangeWork.
	shortestChangeRun, mostChangeWork = 1000, 15_000_000
	// The search has stalled after changesStall runs without a gain, or if few nodes change, after changesStallWork.
	changesStall, changesStallWork = 16, 120_000_000
	// If more than manyChanges of the nodes change, restoring old cells gets manyChangesShare and tightening tightenShare.
	manyChanges, manyChangesShare, tightenShare = 0.4, 0.3, 4
	// A plan needs at most the old slots and usefulFrames times the shortest plan's.
	usefulFrames = 2
)

// The first temperatures, in changed nodes.
var (
	oldTemperature  = span{0.25, 0.8}
	keptTemperature = span{0.15, 0.4}
)

// Polishing.
const (
	// cellsShare is the part of the work that may go into saving cells.
	cellsShare = 0.7
	// The search for fewer cells ends after polishPatience runs in a row that save less than worthSaving of them.
	polishPatience, worthSaving = 8, 0.005
	// A first packing that is more than hopelessLoss slots and hopelessShare too long is given up.
	hopelessLoss, hopelessShare = 4, 0.03
	// One packing may take polishOverrun times the work that all of the polishing is allowed.
	polishOverrun = 1.5
	// backboneHops is the most hops from a gateway within which all nodes keep their parents.
	backboneHops = 3
)

var (
	polishCellCost    = span{0.03, 0.3}
	polishTemperature = span{0.0005, 0.01}
	// Slack is worth more in the later runs, which keep the backbone.
	firstSlackReward = span{0.001, 0.02}
	laterSlackReward = span{0.003, 0.3}
	backboneTrunk    = span{0.03, 1}
)
