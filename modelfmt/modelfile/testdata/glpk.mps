* Problem:
* Class:      MIP
* Rows:       3
* Columns:    5 (3 integer, 1 binary)
* Non-zeros:  8
* Format:     Free MPS
*
NAME
ROWS
 N R0000000
 L budget
 E spread
 E balance
COLUMNS
 M0000001 'MARKER' 'INTORG'
 masts R0000000 -5 budget 6
 masts spread 1 balance -0.5
 relays R0000000 -4 budget 4
 relays spread -1
 M0000002 'MARKER' 'INTEND'
 drift R0000000 2 balance 1
 M0000003 'MARKER' 'INTORG'
 solar R0000000 -3 budget 2.5
 M0000004 'MARKER' 'INTEND'
 slack R0000000 -1 balance 1
RHS
 RHS1 R0000000 -10 budget 41
 RHS1 spread -1 balance -4
RANGES
 RNG1 spread 4
BOUNDS
 UP BND1 masts 20
 LO BND1 relays -2
 UP BND1 relays 6
 FR BND1 drift
 UP BND1 solar 1
 MI BND1 slack
 UP BND1 slack -1.5
ENDATA
