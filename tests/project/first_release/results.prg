* One result of every type that JSON holds.
calendar(q) 1990:1
allocate 1994:4
set x = t
set y = sin(t)+t/4.0
linreg(robusterrors) y / res
# constant x
exclude
# x
statistics(fractiles) y
table
display "text" 1.5 %na
graph(header="Y") 1
# y
