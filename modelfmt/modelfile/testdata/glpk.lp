\* Problem: m *\

Minimize
 loss: - 5 masts - 4 relays + 2 drift - 3 solar - slack
\* constant term = -10 *\

Subject To
 budget: + 6 masts + 4 relays + 2.5 solar <= 41
 spread: + masts - relays - ~r_3 = -1
 balance: - 0.5 masts + drift + slack = -4

Bounds
 0 <= ~r_3 <= 4
 -2 <= relays <= 6
 drift free
 0 <= solar <= 1
 -Inf <= slack <= -1.5

Generals
 masts
 relays
 solar

End
