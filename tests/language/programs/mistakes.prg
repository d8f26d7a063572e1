*** an unknown series
all 5
set income = t
disp "before"
linreg income
# constant incme ;*! did you mean INCOME?
*> before
*** an unknown option
linreg(rbust) y ;*! did you mean ROBUSTERRORS?
*** an unknown choice
data(org=sideways) ;*! the choices are COLUMNS, ROWS
*** an unknown instruction
lnreg y ;*! did you mean LINREG?
*** an assignment without COMPUTE
x = 5 ;*! compute x
*** an unknown procedure
@whte res ;*! did you mean WHITE?
*** an unknown function
disp %rann(1) ;*! did you mean %RAN?
*** a missing file
open data nowhere.csv ;*! nowhere.csv was not found
data
*** an option that is not built
linreg(unravel) y ;*! does not have the option UNRAVEL
*** a cosmetic option only warns
set x 1 1 = 1.0
print(window="w") / x
*> ENTRY X
*> 1 1
*~ WINDOW
*** a missing card
set y 1 5 = t
linreg y ;*! LINREG needs a card with the regressors
disp 1
*** a card too many
set y 1 5 = t
linreg y
# constant
# y{1} ;*! does not read this card
*** a series where the range belongs
set y 1 5 = t
print y ;*! write / for the default range
*** a formula on a card
set y 1 5 = t
linreg y
# constant log(y) ;*! make the series with SET first
*** an empty sample
cal(a) 1990:1
set y 1 5 = t
statistics y 1990 1994 ;*! Y runs from 1990:01 to 1994:01
*** a date without a calendar
all 1990:4 ;*! needs a calendar
*** a period that the year does not have
cal(q) 1990:1
smpl 1990:1 1995:12
*~ no period 12
*** too many entries
all 200000001 ;*! at most 200,000,000 entries
*** too long a series
set x 1 300000000 = t ;*! at most 200,000,000 entries
*** too large an array
dec rect a(100000,100000) ;*! at most 200,000,000 elements
*** a fraction in an INTEGER
com n=0
com n=1.5 ;*! N has the type INTEGER
*** a whole series in COMPUTE
set x 1 2 = t
com x=1.0 ;*! use SET
*** a reserved name
set i 1 2 = 1.0 ;*! RATS reserves
*** the constant cannot be set
set constant 1 2 = 2.0 ;*! cannot be changed
*** a subscript out of range, in a loop, in a procedure
procedure p
dec vect v(2)
do k=1,3
   com v(k)=k ;*! V(3) is out of range: V is a 2-element array
end do
end
@p
*** the chain of calls
procedure inner
disp nothing ;*! in @OUTER, called at <text>:7:1
end
procedure outer
@inner
end
@outer
*** shapes that do not match
com a=%ones(2,3), b=%ones(2,2)
disp a*b ;*! A is a 2x3 RECTANGULAR and B is a 2x2
*** a singular matrix
com a=||.1,.2,.3|.4,.5,.6|.7,.8,.9||
disp inv(a) ;*! singular (A is a 3x3
*** an unclosed loop
disp 1
do k=1,2 ;*! this DO is never closed
   disp k
*> 1
*** an unclosed bracket
disp log(2*(1+3) ;*! this ( is never closed
*** an unclosed string
disp 1 'a ;*! never closed
*** a stray ELSE
if 1
   disp 1
   disp 2
else ;*! follows no IF
*> 1
*> 2
*** a strange character
disp 2×3 ;*! multiplication sign
*** runaway recursion
function f x
com f=f(x+1) ;*! nested more than 200 deep
end
disp f(1.0)
*** a FRML that uses itself
frml f = f(t)+1
disp f(1) ;*! nested too deeply
*** a jump to nowhere
goto there ;*! no label THERE
*** a result that is not there yet
disp %rsquared ;*! has no value here
*** an NA condition
if %na
   disp "no"
*~ is NA
*** an INTEGER that overflows
com n=2
loop
   com n=n*n ;*! too large for an INTEGER
end
