\* plan *\
Maximize
OBJ: - 2 drift + 5 masts + 4 relays + slack + 3 solar
Subject To
_C1: masts - relays >= -1
_C2: masts - relays <= 3
balance: drift - 0.5 masts + slack = -4
budget: 6 masts + 4 relays + 2.5 solar <= 41
Bounds
 drift free
 0 <= masts
 -2 <= relays <= 6
 -inf <= slack <= -1.5
Generals
masts
relays
Binaries
solar
End
