* Patterns that occur in real programs and trip a naive grammar.
*** 1 a star opens a comment where a statement would start
   * indented
com k = 3 ;* lag length; disp "hidden"
disp k
*> 3
*** 2 also after a brace
if 2>1 { ** long case
disp "in"
}
*> in
*** 3 comments hold unmatched quotes and may end in a dollar
* the bank's own series $
disp 1
*> 1
*** 4 block comments
/* scrap
disp "this" */
disp 1 /* and this */ 2
*> 1 2
*** 5 a dollar continues any line
com a = ||1,2|$
          3,4||
disp(store=s,$
     delimited=comma) a(2,1) $
     a(2,2)
disp s
*> 3,4
*** 6 a dollar inside names
all 2
set wage$$n = 4.0
set wage$$r = wage$$n(t)/2
disp wage$$r(1)
*> 2.00000
*** 7 semicolons lead into cards
all 5 ; set gdp = t ; set inv = 2*t+(t==1) ;
lin(noprint) inv ; # constant gdp
disp %nreg
*> 2
*** 8 cards need no blank and carry expressions
com k=2, m=1.5
dec real a b c
enter a b c
#2*k -m 0.5
disp a b c
*> 4.00000 -1.50000 0.50000
*** 9 three letters count
dofor k = 1 2
do m=1,1
displayy k
endo m
enddo
if 1
disp "x"
endif
*> 1
*> 2
*> x
*** 10 options and choices shorten too
data(uni=input,for=fre,org=col) 1 2 a b
1 2
3 4
disp b(2)
*> 4.00000
*** 11 instruction names are not reserved
cal(q) 1970:1
compute begin=1970:1, end=1999:4, start=2, print=3
disp begin end start print
*> 1 120 2 3
*** 12 case is ignored, in file names too
Open Copy prices.txt
Disp(Unit=COPY) 7
close copy
OPEN DATA PRICES.TXT
Data 1 1 P
disp p(1)
*> 7.00000
*** 13 users define percent names
declare real %%bestfit %mine
com %%bestfit=1.5, %mine=2
disp %%bestfit+%mine
*> 3.50000
*** 14 backslashes and blanks in paths
open copy "d:\my work\new.dat"
disp(unit=copy) 7
close copy
open data d:\my work\new.dat
data 1 1 p
disp p(1) "a\n"
*> 7.00000 a\n
*~ writing
*~ using
*** 15 an ampersand takes a name or picture from a variable
com target="out.txt", pic="*.#"
open copy &target
disp(unit=copy) &pic 2.26
close copy
open data out.txt
data 1 1 p
disp p(1)
*> 2.30000
*** 16 the old calendar
cal 63 1 12
disp %datelabel(14) 64:2
*> 1964:02 14
*** 17 the newer calendars
cal(m) 1985
disp %datelabel(13)
calendar(d) 2015:3:2
disp %datelabel(6)
cal(panelobs=40,q) 1990:1
disp %datelabel(42)
*> 1986:01
*> 2015:03:09
*> 2//1990:02
*** 18 the colon is an operator
com y0=1990, h=2
cal(q) y0:1
smpl (1990:2)+h 2005:4-1
set x = t
inquire(series=x) a b
disp a b (y0+1):h
*> 4 63 6
*** 19 panel dates
cal(panelobs=3,a) 1990:1
all 2//1992:1
set pay = t
print 2//1990:1 2//2 pay
*> ENTRY PAY
*> 2//1990:01 4
*> 2//1991:01 5
*** 20 default ranges
all 4
set pay = t^2
print * 1 pay
linreg(noprint) pay * 3 res
# constant
diff pay/dp
print /dp
disp %nobs
*> ENTRY PAY
*> 1 1
*> ENTRY DP
*> 2 3
*> 3 5
*> 4 7
*> 3
*** 21 allocate with a number of series
cal 1996 1 12
all 2 1996:12
set 2 = t
disp %allocend() ([series]2)(5)
*> 12 5.00000
*** 22 data without names
data(unit=input,format=prn,org=columns)
a b
1 2
3 4
disp a(2) b(1)
*> 3.00000 2.00000
*** 23 powers and Fortran's comparisons
com a=2, ok=1
if a.ge.2.or..not.ok
disp a**3 a^3 a<>2 a.ne.3 1.eq.1.and.2.lt.3
*> 8.00000 8.00000 0 1 1
*** 24 numbers that start or end with a point
com w=2, m=||1.,2.||, n=||.5,.25||
com z = 3.*w**2.+m.*n
disp z 1.e1 1.5d0
*> 12.50000 12.50000 10.00000 1.50000
*** 25 lags after any series expression
all 6
dec vect[series] v(1) d(1)
com j=1
set v(j) = t^2
set d(j) = v(j){0}-v(j){4}
com s=d(j)
set copy1 = (s){0}
disp copy1(6)
*> 32.00000
*** 26 subscripts mix with braces
all 5
set p = t
set q = 10*t
set g = p(t)/p(t-4)-q{1}
disp g(5) g(4)
*> -35.00000 NA
*** 27 subscripts chain
all 3
dec series[symm] hh covs
gset hh = ||1.0|2.0,t||
gset covs = hh*2
com t=3
com c = covs(t-1)(1,2) + hh{1}(2,2)
disp c
*> 6.00000
*** 28 lag ranges, lists and leads
all 40
seed 1
set m = %ran(1)
com p=2
linreg(noprint) m
# constant m{1 to p} m{4 6} m{-2 to -1}
disp %reglabels()
*> Constant M{1} M{2} M{4} M{6} M{-2} M{-1}
*** 29 matrix literals
com b=.5
com a = ||1.0,0.0|b,1.0||, names=||"x","y z"||
disp a names(2)
*> 1.00000 0.00000
*> 0.50000 1.00000
*> y z
*** 30 option values are whole expressions
com nm=||"a","b"||, k=2
report(action=define,hlabels=||"a,","Shock "+nm(k)||)
report 1 2
report(action=show)
*> a, Shock b
*> 1 2
*** 31 assignment is an expression
com x=2.5, tot=1.0
com lo=hi=0.0, tot+=x, tot*=2
disp lo hi tot
*> 0.00000 0.00000 7.00000
*** 32 a FRML with side effects
all 2
set e = 2.0
frml vf = t*2.0
frml ll = (v=vf(t)),-.5*log(v)-.5*e^2/v
disp ll(2) v
*> -1.19315 4.00000
*** 33 grouped lists and %do
all 2
dec vect w(3)
com n=3
com %do(k,1,n,w(k)=k/2.0)
set(startup=%(a=2.0,b=3.0)) x = a*b
disp w x(1)
*> 0.50000 1.00000 1.50000 6.00000
*** 34 an ampersand freezes a loop index
all 1
dec vect[frml] eq(2)
com mu=||10.0,20.0||
do k=1,2
   frml eq(k) = t-mu(&k)
end do
disp eq(1)(1) eq(2)(1)
*> -9.00000 -19.00000
*** 35 joining matrices
com a=||1.0||, b=||2.0||, c=||3.0,4.0||
com big = (a~b)~~c
disp big a~\b
*> 1.00000 2.00000
*> 3.00000 4.00000
*> 1.00000 0.00000
*> 0.00000 2.00000
*** 36 types in COMPUTE, nested and shortened
com [vect[int]] ks = ||1,4||, [real] w=3
dec rec[ser] f(2,3)
disp ks w %l(f(2,3))
*> 1 4 3.00000 F(2,3)
*** 37 series from strings
all 1
com nm="gdp"
set %s("d_"+nm) = 4.0
disp d_gdp(1) %l(d_gdp)
*> 4.00000 D_GDP
*** 38 blanks split parameters
com first=1, last=5
set z first+1 last-2 = t
print / z
disp last -first last - first last-first
*> ENTRY Z
*> 2 2
*> 3 3
*> 5 -1 4 4
*** 39 a bracket after a blank is an argument
procedure myproc n out
type integer *out
option switch twice
com out=n*(1+twice)
end
com n=1
@myproc (n+1) out
@myproc(twice) (n+1)*2 more
disp out more
*> 2 8
*** 40 pictures and column moves
com tv=1.23456, p=.5
disp(store=s) "t" @12 ##.### tv @-1 "%" *.## p
disp s %strlen(s)
*> t 1.235% 0.50 23
*** 41 the question mark, and adding to stored text
disp(store=msg) "some"
disp(store=msg) * "more"
? msg
?(1+2)*2
*> some more
*> 6
*** 42 either quote
disp 'Output\\per "head"' "it's; $"
*> Output\\per "head" it's; $
*** 43 IF and its blocks
com n=2
if n>0 ; { ; disp n ; }
if(n>5){
   disp "no"
} else if n>1 {
   disp "middle"
}
else
   disp "no"
if n==2
begin
   disp "begun"
end
if n==2 disp "same line"
*> 2
*> middle
*> begun
*> same line
*** 44 words after END
procedure myproc
do k=1,2
   if k==2
      disp k
   end if
end do m, it's free text
end myproc
@myproc
end 1
*> 2
*** 45 END with an option
com a=1
end(reset)
com a=1.5
disp a
*> 1.50000
*** 46 labels and jumps
com n=0
{
:again
com n+=1
do k=1,9
   if n<3
      goto again
   branch 10
end do
disp "skipped"
:10
disp n
}
*> 3
*** 47 DOFOR walks lists
all 1
set gdp = 1.0
set prices = 2.0
set wages = 3.0
dofor s = gdp to wages
   set s = s{0}*10
   disp %doforpass %l(s)
end dofor
dofor [string] w = "a" "b"
   disp w wages(1)
end
*> 1 GDP
*> 2 PRICES
*> 3 WAGES
*> a 30.00000
*> b 30.00000
*** 48 parameters passed by address
all 2
procedure double inser outser
type series inser *outser
set outser = 2*inser
end
set x = t
@double x y
disp y(2)
*> 4.00000
*** 49 raw data lines
dec vect weights(3)
dec vect[string] titles(2)
dec vect[label] tags(2)
input weights
0.2 0.3
0.5
input titles tags
Real GDP
Prices
a b
disp weights(3) titles(1) tags(2)
*> 0.50000 Real GDP b
*** 50 LIST and CARDS
procedure three
dec vect got(3)
do m=1,3
   enter got(m)
end do
disp got
end
com resp=||5.0,6.0,7.0||
list k = 1 to 3
@three
cards resp(k)
*> 5.00000 6.00000 7.00000
*** 51 RATS 3's spellings
cal 70 1 4
ieval n=(72:1)
eval x=n/2.0
disp n x
*> 9 4.50000
*** text pasted from a PDF
disp “curly” 3−1 ‘too’
*> curly 2 too
*** options after a blank
all 3
set y = t
statistics (noprint) y
linreg (noprint, dfc=1) y
# constant
disp %ndf
*> 1
