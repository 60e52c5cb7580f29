\ File written by HiGHS .lp file handler
max
 obj: +5 masts +4 relays +3 solar -2 drift +1 slack  +10
st
 budget: +6 masts +4 relays +2.5 solar <= +41
 spreadlo: +1 masts -1 relays >= -1
 spreadup: +1 masts -1 relays <= +3
 balance: -0.5 masts +1 drift +1 slack = -4
 empty: >= -1
bounds
 -2 <= relays <= 6
 solar <= 1
 drift free
 -inf <= slack <= -1.5
 2 <= unused <= 5
bin
 solar
gen
 masts
 relays
 unused
semi
end
