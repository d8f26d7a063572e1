* Every way of drawing that the first release had, from one seed.
seed 20240229
allocate 6
compute [symmetric] s=||2.0|0.5,1.0||
compute f=%decomp(s)
display %ran(2.0) %ranbeta(2,3) %ranchisqr(4) %ranflip(0.5) %rangamma(1.5) %raninteger(1,100)
display %rant(5) %uniform(-1,1)
display %ranmat(2,2) %ranmvkron(f,f) %ranmvnormal(f) %ranpermute(5) %ransphere(3)
display %ranwishart(2,5) %ranwishartf(f,5) %ranwisharti(f,5)
declare vector filled(3)
compute filled=%ran(1.0)
display filled
set whole = %ran(1.0)
set two = %ran(1.0)+%uniform(0,1)
set(first=0.0) recursive = 0.5*recursive{1}+%ran(1.0)
set(smpl=t>3) chosen = %ran(1.0)
boot drawn 1 6
boot(noreplace) shuffled 1 6
boot(block=2) blocks 1 6
print / whole two recursive chosen drawn shuffled blocks
set y 1 40 = %ran(1.0)
set x 1 40 = t
linreg(noprint) y 1 40 res
# constant x
@breuschpagan(boot=50,noprint) res
# x
display %signif %ran(1.0)
