*** integer division truncates towards zero
disp 1/2 -7/2 16**(1/2) 7/2.0 2^-1
*> 0 -3 1.00000 3.50000 0.50000
*** precedence
disp -2^2 2^3^2 1+2*3 1<2.and.2<1.or.1 .not.1==2
*> -4.00000 512.00000 7 1 1
*** what cannot be computed is NA
disp log(0) sqrt(-1) 1/0.0 %na+1 %na>0 %na==%na %valid(%na) exp(1000) (-8)^.5 %if(%na,1,2.0)
disp %valid(%na).and.%na>0 1.or.%na %max(%na,1)
*> NA NA NA NA NA 1 0 NA NA NA
*> 0.00000 1.00000 NA
*** strings
com s="LAG"+3
disp s "a  "+"  b" %left(s,2) %right(s,1) %mid(s,2,2) %strlen(s) %strlower(s) %strval(2.345,"*.#") %value("1.5") s=="LAG3"
*> LAG3 a b LA 3 AG 4 lag3 2.3 1.50000 1
*** display formats
disp 1.2345e-7 1e15 ##### 27.1828 ####.## 27.1828 * 2.0
disp(hold) "held"
disp "over"
*> 1.23450e-07 1.00000e+15 27 54.37
*> held over
*** the first mention in the text gives the type
do k=1,2
   if k==2
      com v=0.5
   else
      com v=1
   disp v
end do
*> 1.00000
*> 0.50000
*** loops
do k=5,1,-2
   if k==3
      next
   disp k
end do
do k=1,0
   disp "never"
end do
com n=0
while n<2
   com n+=1
end while
until n>0 {
   com n+=10
}
loop
   com n+=1
   if n>14
      break
end loop
disp k n
halt
disp "after the end"
*> 5
*> 1
*> 1 15
*** functions, with recursion and by address
function fact n
type integer fact n
if n<=1
   com fact=1
else
   com fact=n*fact(n-1)
end
function bump v
type vector *v
com v(1)+=1, bump=v(1)
end
function now
com now=t
end
com [vector] w=||1.0||
disp fact(10) bump(w) w
all 3
set x = now()+fact(t)
disp x(3)
*> 3628800 2.00000 2.00000
*> 9.00000
*** procedure options, defaults and forwarding
procedure inner
option choice det 2 none constant trend
disp det
end
procedure outer x start end
type series x
option choice det 1 none constant trend
option real by 100.0
option series smpl
option switch print 1
local integer lo hi
inquire(series=x) lo<<start hi<<end
statistics(noprint,smpl=smpl) x start end
@inner(det=det)
disp lo hi by print %defined(start) %defined(smpl) %nobs
return
disp "no"
end
all 9
set x = x0=t, %if(t>2,x0,%na)
set odd = %mod(t,2)
@outer x
@outer(det=tre,by=2,noprint,smpl=odd) x 4 *
execute inner
*> 1
*> 3 9 100.00000 1 0 0 7
*> 3
*> 4 9 2.00000 0 1 1 3
*> 2
*** locals hide globals, and other variables are global
com a=1
procedure p n
local real a
local vect v(n)
com a=2.5, b=%rows(v)
end
@p 4
disp a b
*> 1 4
*** an instruction in a procedure reads its caller's card
procedure quiet y
type series y
linreg(noprint) y
end
all 9
set y = t^2
@quiet y
# constant y{1 2}
disp %nreg
*> 3
*** regressor lists as vectors
all 30
set y = sin(t^2)
dec vect[int] reg
enter(varying) reg
# constant y{1}
enter(varying) reg
# reg y{3}
com reg=%rladdlaglist(%rladdone(reg,y),y,%seq(5,6))
equation e y
# reg
disp %eqnreglabels(e) %eqnsize(e) %eqnxvector(e,9)(3)==y(6)
*> Constant Y{1} Y{3} Y Y{5} Y{6} 6 1.00000
*** symmetric and packed arrays
dec symm s(2,2)
dec packed p(2,2)
ewise s(i,j)=10*i+j
com p=s, s(1,2)=5
disp s %vec(s) %size(s) p(1,2) p(2,1)
*> 11.00000
*> 5.00000 22.00000
*> 11.00000 5.00000 22.00000 3 0.00000 21.00000
*** arrays are copied, and nest
dec vect[rect] blocks(2)
dim blocks(1)(1,2)
com blocks(1)=%const(3.0), other=blocks, other(1)(1,2)=4
disp blocks(1) other(1)
*> 3.00000 3.00000 3.00000 4.00000
*** each element gets its own draw
dec vect v(50)
seed 5
com v=%ran(1.0)
seed 5
com w=%ran(1.0)
disp v(1)==w %maxvalue(%ranks(v))
*> 1.00000 50.00000
*** matrix operators
com a=||1.0,2.0|3.0,4.0||, [vect] v=||1.0,1.0||
disp a*v (a^2)(2,2) (a./a+a.^2)(2,1) (-a/2)(1,2) %scalar(tr(v)*a*v) (v*tr(v))(1,2)
com [real] q=tr(v)*v+1
disp q
*> 3.00000 7.00000 22.00000 10.00000 -1.00000 10.00000 1.00000
*> 3.00000
*** a series may share a function's name
all 3
set inv = t
set exp = 2*inv(t-1)
disp inv(||4.0||) exp(3) exp(0.0)
*> 0.25000 4.00000 1.00000
*** SET: order, FIRST, SMPL and SCRATCH
all 4
set(first=100.0) level = 2*level{1}
set x = t^2
set y = t^2
set x 2 4 = x-x{1}
set(scratch) y 2 4 = y-y{1}
set(smpl=t>2) level = 0.0
set first = t+1
set first = first/first(1)
print / level x y first
*> ENTRY LEVEL X Y FIRST
*> 1 100 1 1 1
*> 2 200 3 3 3
*> 3 0 6 5 4
*> 4 0 10 7 5
*** a SET of nothing but NA warns
all 2
set x = log(-t)
set y = %na
*~ X is NA at every entry
*** lags stop at a panel's individuals
cal(panelobs=2)
all 4
set x = t
set lag = x{1}
disp lag(2) lag(3) %indiv(3) %period(3) %panelobs() %panelsize()
*> 1.00000 NA 2 1 2 2
*** dates
cal(w) 2020:1:3
disp %datelabel(2) 2020:1:8 %weekday(1) %daycount(1) %year(53) %period(54)
cal(7) 2020:2:27
disp %datelabel(4) %day(3) %month(4) 2020:60
cal(m) 2000:1
disp %daycount(2) %julian(1)-%julianfromymd(2000,1,1) %dow(2000,1,1) %cal(1999,12)
cal 1950
disp %datelabel(3)
*> 2020:01:10 2 5 7 2021 2
*> 2020:03:01 29 3 3
*> 29 30 6 0
*> 1952:01
*** transformations
cal(q) 2000:1
all 6
set x = t^2
diff(diffs=2) x / d2
diff(sdiffs=1) x / d4
diff(center) x 1 3 c
accumulate x / sum
filter(type=lagging,width=2) x / ma
filter x / f
# -1
# 2.0
seasonal s
print(picture="*.#") 4 5 d2 d4 sum ma f s s{-3}
log x
disp c(1) x(1)
*> ENTRY D2 D4 SUM MA F S S{-3}
*> 2000:04 2.0 NA 30.0 12.5 66.0 1.0 0.0
*> 2001:01 2.0 24.0 55.0 20.5 97.0 0.0 1.0
*> -3.66667 0.00000
*** sorting
data(unit=input) 1 5 k v
3 1 NA 3 2
1 2 3 4 5
order(ranks=r,index=ix) k
order(decreasing) k / v
print / k v r ix
*> ENTRY K V R IX
*> 1 3 1 3.5 2
*> 2 3 4 1.0 5
*> 3 NA 3 NA 1
*> 4 2 5 3.5 4
*> 5 1 2 2.0 NA
*** sums and extremes
all 5
set x = (t-2)^2
sstats(smpl=t>1) / x>>s x*2>>u
sstats(mean) 1 2 x>>m
sstats(max,smpl=t>1) / x{1}>>top
extremum(noprint) x
disp s u m top %minent %maximum
*> 14.00000 28.00000 0.50000 4.00000 2 9.00000
*** a missing value makes only its own sum NA
all 5
set x = t
sstats / x{1}>>lost x>>kept
disp lost kept %nobs
*> NA 15.00000 5
*~ LOST is NA, because its formula is at 1 of the 5 entries
*** bootstrap entries
all 12
seed 2
boot(noreplace) e
sstats / e>>total
boot(block=4,method=nooverlap) b
disp total b(8)-b(5) %mod(b(5),4)
*> 78.00000 3 1
*** tables and labels
all 3
set x = t
set y 2 3 = -10*t
labels y
# "Second"
table
*> Series Obs Mean Std Error Minimum Maximum
*> X 3 2.00000000 1.00000000 1.00000000 3.00000000
*> Second 2 -25.00000000 7.07106781 -30.00000000 -20.00000000
*** statistics
data(unit=input) 1 10 x
2 3 3 4 5 7 8 11 15 24
statistics(fractiles) x
*> Statistics on Series X
*> Observations 10
*> Sample Mean 8.200000 Variance 47.288889
*> Standard Error 6.876692 of Sample Mean 2.174601
*> t-Statistic (Mean=0) 3.770807 Signif Level 0.004411
*> Skewness 1.560006 Signif Level (Sk=0) 0.087469
*> Kurtosis (excess) 2.285497 Signif Level (Ku=0) 0.317986
*> Jarque-Bera 6.232487 Signif Level (JB=0) 0.044323
*> Minimum 2.000000 Maximum 24.000000
*> 01-%ile 2.090000 99-%ile 23.190000
*> 05-%ile 2.450000 95-%ile 19.950000
*> 10-%ile 2.900000 90-%ile 15.900000
*> 25-%ile 3.250000 75-%ile 10.250000
*> Median 6.000000
*** significance levels
cdf(title="Mine") chisqr 2 * 3.1162435 2
cdf ftest 2.5 5 88
cdf normal 1.959964
*> Mine
*> Chi-Squared(2)= 6.232487 with Significance Level 0.04432336
*> F(5,88)= 2.50000 with Significance Level 0.03641274
*> Normal Statistic= 1.959964 with Significance Level 0.05000000
*** matrices from series, and eigenvalues
all 3
set x = t
make m * 3
# constant x{1}
write m
vcv(center,noprint,matrix=v)
# x
eigen ||2.0,1.0|1.0,2.0|| values vectors
disp v values vectors(2,1)
*> 1.0000 1.0000
*> 1.0000 2.0000
*> 0.66667 3.00000 1.00000 0.70711
*** writing and reading arrays
open copy m.txt
write(unit=copy) ||1.5,2|3,4||
close copy
open data m.txt
dec rect m(2,2)
read m
rewind data
dec vect all
read(varying) all
disp m(2,1) %rows(all)
*> 3.00000 4
*** reports
report(action=define,hlabels=||"Name","A","B"||)
report(atrow=1,atcol=1) "z" ||2.0,1.25||
report(row=new) "a" 1.0
report(row=current,atcol=3,special=parens) 7.0
report(action=format,atcol=2,tocol=2,tag=min,special=onestar)
report(action=format,picture="*.#")
report(action=sort,bycol=2)
report(atrow=3,atcol=1,span) "a long note that spans"
report(action=show)
*> Name A B
*> a 1.0* (7.0)
*> z 2.0 1.2
*> a long note that spans
*** defaults, settings and redirection
cal(a) 2000:1
set x 1 1 = 1.0
default print(nodates)
print
open log log.txt
change output log
disp 5
change output screen
close log
open data log.txt
data 1 1 y
env noecho noshowgraphs
infobox(action=define,progress,lower=1,upper=2) "Unseen"
infobox(current=1)
infobox(action=remove)
disp y(1)
*> ENTRY X
*> 1 1
*> 5.00000
*~ NOSHOWGRAPHS
*** result variables can be changed, until the next result
all 5
set y = t^2
linreg(noprint) y
# constant
com %beta(1)=2, %nobs=99
prj fit
statistics(noprint) y 1 2
disp fit(1) %nobs %ndf %beta
*> 2.00000 2 4 2.00000
*** only one statement is governed
if 0
   disp "no"
   disp "always"
end if
*> always
*~ governs one statement
*** numbered series
all 5
set x = t
scratch 3 / base
do i=1,3
   set base+i = i*x
   labels base+i ; # 'M'+%l(1)+i
end do
print 3 3 base+1 to base+3
dofor i = x
   linreg(noprint,entries=5) i
   # constant [series]i{1} i{2}
end
disp %nreg
*> ENTRY MX1 MX2 MX3
*> 3 3 6 9
*> 2
*** a formula where a procedure takes a series
procedure count
option series smpl
sstats(smpl=smpl) / 1>>n
disp %nobs
end
all 9
@count(smpl=t>5)
@count
*> 4
*> 9
*** a series of vectors in a function
all 2
dec series[vect] states
gset states = ||1.0,t||
set sum = %dot(||1.0,2.0||,states)
if(sum(2)>0){disp(hold) sum(2)}
*> 5.00000
*** a matrix as a table
com m=||1.0,2.0|3.0,4.0||
medit(noedit,picture="*.#",hlabels=||"a","b"||) m
*> M
*> a b
*> 1 1.0 2.0
*> 2 3.0 4.0
