NAME        ortools
OBJSENSE
  MAX
ROWS
 N  COST    
 L  budget  
 L  spread  
 E  balance 
 G  empty   
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    masts     COST      5
    masts     budget    6
    masts     spread    1
    masts     balance   -0.5
    relays    COST      4
    relays    budget    4
    relays    spread    -1
    solar     COST      3
    solar     budget    2.5
    MARK0001  'MARKER'                 'INTEND'
    drift     COST      -2
    drift     balance   1
    slack     COST      1
    slack     balance   1
    unused    COST      0
    idle      COST      0
RHS
    RHS_V     COST      -10
    RHS_V     budget    41
    RHS_V     spread    3
    RHS_V     balance   -4
    RHS_V     empty     -1
RANGES
    RANGE     spread    4
BOUNDS
 LI BOUND     masts     0
 LI BOUND     relays    -2
 UI BOUND     relays    6
 BV BOUND     solar   
 FR BOUND     drift   
 MI BOUND     slack   
 UP BOUND     slack     -1.5
 LI BOUND     unused    2
 UI BOUND     unused    5
ENDATA
