* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME plan
OBJSENSE
 MAX
ROWS
 N  gain
 L  c_u_budget_
 G  r_l_spread_
 L  r_u_spread_
 E  c_e_balance_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     n(masts) gain 5
     n(masts) c_u_budget_ 6
     n(masts) r_l_spread_ 1
     n(masts) r_u_spread_ 1
     n(masts) c_e_balance_ -0.5
     n(relays) gain 4
     n(relays) c_u_budget_ 4
     n(relays) r_l_spread_ -1
     n(relays) r_u_spread_ -1
     drift gain -2
     drift c_e_balance_ 1
     solar gain 3
     solar c_u_budget_ 2.5
     slack gain 1
     slack c_e_balance_ 1
     ONE_VAR_CONSTANT gain 10
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_budget_ 41
     RHS r_l_spread_ -1
     RHS r_u_spread_ 3
     RHS c_e_balance_ -4
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LI BOUND n(masts) 0
 UI BOUND n(masts) 10E20
 LI BOUND n(relays) -2
 UI BOUND n(relays) 6
 FR BOUND drift
 BV BOUND solar
 MI BOUND slack
 UP BOUND slack -1.5
ENDATA
