\* Source Pyomo model name=plan *\

max 
gain:
+10 ONE_VAR_CONSTANT
+5 n(masts)
+4 n(relays)
-2 drift
+3 solar
+1 slack

s.t.

c_u_budget_:
+6 n(masts)
+4 n(relays)
+2.5 solar
<= 41

r_l_spread_:
+1 n(masts)
-1 n(relays)
>= -1

r_u_spread_:
+1 n(masts)
-1 n(relays)
<= 3

c_e_balance_:
-0.5 n(masts)
+1 drift
+1 slack
= -4

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= n(masts) <= +inf
   -2 <= n(relays) <= 6
   -inf <= drift <= +inf
   0 <= solar <= 1
   -inf <= slack <= -1.5
general
  n(masts)
  n(relays)
binary
  solar
end
