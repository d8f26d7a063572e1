*** a hash ignores the case of its keys, and is copied whole
dec hash[real] tax other
com tax("UK")=0.2, tax("fr")=0.3, tax("uk")+=0.05
com other=tax, other("fr")=0.0
disp %keys(tax) %size(tax) tax("FR") %defined(tax("de")) %defined(tax("fr"))
disp tax
*> UK fr 2 0.30000 0 1
*> "UK" => 0.25000
*> "fr" => 0.30000
*** a key that was never set is NA, with a warning
dec hash h
disp h("typo")
*> NA
*~ H("typo") is read before it was set
*** a hash of series and one of arrays
all 3
dec hash[series] s
dec hash[vect] v
dofor [string] key = "a" "b"
   set s(key) = t*%strlen(key+"x")
   dim v(key)(2)
   com v(key)=%const(1.0), v(key)(2)=s(key)(3)
end dofor
set total = s("a"){1}+s("b")
disp total(3) v("b") %l(s("a"))
*> 10.00000 1.00000 6.00000 S("a")
*** a key must be a string
dec hash h
com h(1)=2.0 ;*! a string, as the key of the HASH H
*** a list grows, and is copied whole
dec list[integer] picks more
do k=1,3
   com picks=picks+k*k
end do
com more=picks+16, more(1)=0, more+=25
com [vect[int]] v=more
disp picks %size(more) v(5) %sum(picks)
dofor k = picks
   disp k
end dofor
*> 1 4 9 5 25 14.00000
*> 1
*> 4
*> 9
*** lists of arrays and of series
all 9
set a = t
set b = sin(t)
dec list[vect] rows
dec list[series] used
com v=||1.0,2.0||, rows=rows+v, v(1)=9.0, rows=rows+v, used=used+constant+b
linreg(noprint) a
# used
disp rows(1)(1) rows(2)(1) %nreg
*> 1.00000 9.00000 2
*** beyond the end of a list
dec list l
com l=l+1.5
disp l(2) ;*! L has 1 element
*** a type of one's own
newtype SeriesSigns vect[vect[int]]
dec SeriesSigns up(2) down(1)
com up(1)=||1,2||, up(2)=||3,4||, down(1)=||-5,6||
com [vect[SeriesSigns]] both=||up,down||
procedure count
option vect[SeriesSigns] signs
disp %size(signs) signs(2)(1)(1)
end
@count(signs=both)
*> 2 -5
*** functions as options, parameters and variables
function twice x
com twice=2*x
end
function square x
com square=x*x
end
function again f x
type function[real](real) f
com again=f(f(x))
end
procedure show
option function[real](real) by
if %defined(by)
   disp again(by,3.0)
else
   disp "none"
end
@show(by=twice)
@show(by=square)
@show
dec function[real](real) chosen
com chosen=square
set y 1 3 = chosen(t)
disp y(3)
*> 12.00000
*> 81.00000
*> none
*> 9.00000
*** a function of the wrong shape
function plus a b
com plus=a+b
end
dec function[real](real) f
com f=plus ;*! a FUNCTION of 1 argument is needed here, and PLUS takes 2
*** a function option that was left out
procedure p
option function[real](real) f
disp f(1.0) ;*! F was given no function
end
@p
*** an overlay shares a matrix, by columns
com a=||1.0,2.0,3.0|4.0,5.0,6.0||
dec vect flat
overlay a(1,2) with flat(3)
disp flat
com flat(2)=50.0, a(1,3)=30.0
disp flat a(2,2)
com flat=10*flat, kept=flat, kept(1)=0.0
com %psubvec(flat,3,||7.0||)
disp %xrow(a,1)
com a=%zeros(2,3)
disp flat
dim flat(1)
com flat(1)=9.0
disp a(1,2)
*> 2.00000 5.00000 3.00000
*> 2.00000 50.00000 30.00000 50.00000
*> 1.00000 20.00000 7.00000
*> 0.00000 0.00000 0.00000
*> 0.00000
*** an overlay of a triangle, and of a series
com [symm] s=||1.0|2.0,3.0||
overlay s(1,1) with vech(3)
ewise vech(i)=10*i
disp s(1,2) s(2,1) s(2,2)
set x 1 6 = t
dec rect grid
overlay x(2) with grid(2,2)
com grid(1,2)=0.0
disp grid(2,1) x(4)
*> 20.00000 20.00000 30.00000
*> 3.00000 0.00000
*** parameters may be estimated through an overlay
all 4
dec rect m(1,2)
com m=%zeros(1,2)
overlay m(1,1) with b(2)
nonlin b
frml f = -(m(1,1)+m(1,2)*t-3-2*t)^2
maximize(noprint) f
disp *.### m
*> 3.000 2.000
*** an overlay that does not fit
com a=%zeros(2,2)
overlay a(2,1) with flat(4) ;*! A has 3 elements from there on, not 4
*** of two complex numbers, a product conjugates the second
com z=%cmplx(1,2), w=%cmplx(3,-1)
disp *.## z*w z*%conjg(w) 2*z z/w -z z+1 z^2 z==w
disp %real(z) %imag(z) %cabs(%cmplx(3,4)) %arg(%cmplx(-1,0)) *.## %csqrt(-4.0) %cexp(%clog(z))
*> (1.00,7.00) (5.00,5.00) (2.00,4.00) (0.10,0.70) (-1.00,-2.00) (2.00,2.00) (-3.00,4.00) 0
*> 1.00000 2.00000 5.00000 3.14159 (0.00,2.00) (1.00,2.00)
*** a complex number is never taken for a real
com x=1.0
com x=%cmplx(1,2) ;*! %real(z) and %cabs(z) give one
*** a row serves as a vector where a row does not fit
com m=||1.0,2.0|3.0,4.0||, r=%xrow(m,2)
com [vect] v=r
disp r*m r(2) r(2,1) %qform(m,r) %scalar(r*tr(r)) %scalar(tr(r)*m*r)
disp m*r v+r %solve(m,r) %rows(%outerxx(r))
ewise r(i)=i
disp r
*> 15.00000 22.00000 4.00000 4.00000 133.00000 25.00000 133.00000
*> 11.00000 25.00000 6.00000 8.00000 -2.00000 2.50000 2
*> 1.00000 2.00000
*** any other row must fit
disp %identity(2)*||1.0,2.0|| ;*! cannot be applied
*** a series beside an array is a vector
all 5
set x 2 4 = t
com [vect] v=x
disp v %rows(x) %scalar(tr(x)*x) %xsubvec(x,2,3)
*> 2.00000 3.00000 4.00000 3 29.00000 3.00000 4.00000
*** a function shares an array too, but a new value stays inside
function mark v
type vect v
com v(1)=5.0, v=||0.0,0.0||, mark=0.0
end
com [vect] w=||1.0,2.0||, done=mark(w)
disp w
*> 5.00000 2.00000
*** local series of an earlier call are gone
procedure fill n
local vect[series] z
dim z(1)
set z(1) 1 n = t
disp %size(z(1))
end
@fill 5
@fill 2
*> 5
*> 2
*** a regressor list has an element for each word, brace and TO
all 20
set x = sin(t*t)
dec vect[int] list
enter(varying,entries=n) list
# constant x{1 to 3} x{5}
disp n %rlcount(list)
linreg(noprint,entries=7) x
# list
disp %nreg
*> 11 5
*> 4
*** an element that is a matrix takes a number
dec rect[rect] g(1,1)
com g(1,1)=2.5
disp %rows(g(1,1)) g(1,1)(1,1) %sum(%zeros(0,0)) %testdiff(||10.0,0.1||,||12.0,0.2||)
*> 1 2.50000 0.00000 0.20000
*** a brace may close the block that a top-level IF opens
if 1>0 {
   disp "in"
}
}
disp "out"
*> in
*> out
*** cards that no pass reads
do k=1,1
   enter j
end do
# 1
# 2 ;*! does not read this card
*** sampling a series
set x 1 10 = t
sample(interval=4) x 2 10 a 1
sample(smpl=x>8) x
disp a %nobs x
*> 2.00000 6.00000 10.00000 2 9.00000 10.00000
*** the dialect of RATS 2 and 3 is refused by name
bma(series=local) compile 1000 ;*! BMA belongs to RATS 2 and 3
*** a HASH or LIST parameter is the caller's
procedure mark h
type hash[real] h
compute h("a")=2.0
end
declare hash[real] held
@mark held
display held("a") "x"+%na %chol(||4.0||)(1,1)
*> 2.00000 xNA 2.00000
