*SENSE:Maximize
NAME          plan
ROWS
 N  OBJ
 L  budget
 G  _C1
 L  _C2
 E  balance
COLUMNS
    drift     balance    1.000000000000e+00
    drift     OBJ       -2.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    masts     budget     6.000000000000e+00
    masts     _C1        1.000000000000e+00
    masts     _C2        1.000000000000e+00
    masts     balance   -5.000000000000e-01
    masts     OBJ        5.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    relays    budget     4.000000000000e+00
    relays    _C1       -1.000000000000e+00
    relays    _C2       -1.000000000000e+00
    relays    OBJ        4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    slack     balance    1.000000000000e+00
    slack     OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    solar     budget     2.500000000000e+00
    solar     OBJ        3.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       budget     4.100000000000e+01
    RHS       _C1       -1.000000000000e+00
    RHS       _C2        3.000000000000e+00
    RHS       balance   -4.000000000000e+00
BOUNDS
 FR BND       drift   
 LO BND       masts      0.000000000000e+00
 LO BND       relays    -2.000000000000e+00
 UP BND       relays     6.000000000000e+00
 MI BND       slack   
 UP BND       slack     -1.500000000000e+00
 BV BND       solar   
ENDATA
