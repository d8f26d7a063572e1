* User functions and branches: a simulated search with a recursive and a plain function.
function payoff wage cost
type real payoff wage cost
if wage>cost
   compute payoff=log(1.0+wage-cost)
else
   compute payoff=-0.1*(cost-wage)^2
end
function steps n
type integer steps n
if n<=1
   compute steps=0
else
   compute steps=1+steps(n/2)
end
seed 1
compute total=0.0, deep=0
do draw=1,200000
   compute total=total+payoff(%ran(1.0),0.25)
   if %mod(draw,10)==0
      compute deep=deep+steps(draw)
end do draw
display total/200000.0 deep
