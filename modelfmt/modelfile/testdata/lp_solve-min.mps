*<meta creator='lp_solve v5.5'>
*<meta rows=3>
*<meta columns=5>
*<meta equalities=1>
*<meta integers=3>
*<meta origsense='MIN'>
*
NAME                  
ROWS
 N  R0      
 L  budget  
 G  spread  
 E  balance 
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    masts     R0        -5.000000000   budget    6.0000000000
    masts     spread    1.0000000000   balance   -0.500000000
    relays    R0        -4.000000000   budget    4.0000000000
    relays    spread    -1.000000000
    MARK0001  'MARKER'                 'INTEND'
    drift     R0        2.0000000000   balance   1.0000000000
    MARK0002  'MARKER'                 'INTORG'
    solar     R0        -3.000000000   budget    2.5000000000
    MARK0003  'MARKER'                 'INTEND'
    slack     R0        -1.000000000   balance   1.0000000000
RHS
    RHS       R0        -10.00000000   budget    41.000000000
    RHS       spread    -1.000000000   balance   -4.000000000
RANGES
    RGS       spread    4.0000000000
BOUNDS
 LO BND       masts     0.0000000000
 LO BND       relays    -2.000000000
 UP BND       relays    6.0000000000
 FR BND       drift   
 BV BND       solar   
 MI BND       slack   
 UP BND       slack     -1.500000000
ENDATA
