*** AR1 sets %BETASYS (regressionvariables.html)
source quarterly.src
system(model=m)
variables y x
lags 1
det constant
end(system)
estimate(noprint)
ar1(noprint) y
# constant z
display %if(abs(%rows(%betasys)-3)<=1e-5,"ok","FAIL")
*> ok
*** a stationary block may have any mean length (bootinstruction.html)
boot(block=2.5,method=stationary) e 1 20
display "ok"
*> ok
*** stationary blocks do not wrap round (bootinstruction.html)
seed 1
boot(block=5,method=stationary) e 1 20000 1 10
sstats(mean,smpl=e(t-1)==10) 2 20000 (e(t)==1)>>share
display %if(abs(share-0.1)<=0.03,"ok","FAIL")
*> ok
*** differencing removes a CONSTANT on the card (unifore-armax.html)
source quarterly.src
set(first=0.0) level = level{1}+y
boxjenk(regressors,applydifferences,diffs=1,ar=1,noprint) level
# z
compute without=%logl
boxjenk(regressors,applydifferences,diffs=1,ar=1,noprint) level
# constant z
display %if(abs(%logl-without)<=1e-3,"ok","FAIL")
*> ok
*~ dropped as collinear with earlier regressors
*** with GLS the regressors come first (unifore-armax.html)
source quarterly.src
boxjenk(regressors,maxl,ar=1,noprint) y
# x
compute slope=%beta(2)
boxjenk(gls,ar=1,noprint) y
# x
display %if(abs(%beta(1)-slope)<=1e-3,"ok","FAIL")
*> ok
*** CORRELATE has 17 lags for 76 entries (RATS's own output)
allocate 76
set e = sin(t*t)
correlate(qstats,noprint,number=17) e
compute want=%signif
correlate(qstats,noprint) e
display %if(abs(%signif-want)<1e-9,"ok","FAIL")
*> ok
*** with COVARIANCES the partials are covariances (correlateinstruction.html)
source quarterly.src
correlate(covariances,method=yule,number=2,results=g,partial=p,noprint) y
display %if(abs(p(2)-g(2))<=1e-5,"ok","FAIL")
*> ok
*** D= is FRACTION= (differenceinstruction.html)
source quarterly.src
difference(fraction=0.4) y / a
difference(d=0.4) y / b
display %if(abs(b(10)-a(10))<=1e-5,"ok","FAIL")
*> ok
*** a kink does not shrink a standard error (against BHHH)
source returns.src
garch(p=1,q=1,exp,noprint) / r
display %if(abs(%stderrs(1)-0.015)<=0.003,"ok","FAIL")
garch(p=1,q=1,exp,robusterrors,noprint) / r
display %if(abs(%stderrs(1)-0.016)<=0.005,"ok","FAIL")
*> ok
*> ok
*** EIGEN gives real parts (eigeninstruction.html)
eigen ||0.5,-1.0|1.0,0.5|| values
display %if(abs(values(1)-0.5)<=1e-5,"ok","FAIL")
*> ok
*~ some eigenvalues are complex
*** FTESTS overrides NOPRINT (estimateinstruction.html)
source quarterly.src
system(model=m)
variables y x
lags 1
det constant
end(system)
estimate(noprint,ftests)
*> F-Tests, Dependent Variable Y
*> Variable F-Statistic Signif
*> Y 17.4959 0.0001023
*> X 2.7976 0.0999831
*> F-Tests, Dependent Variable X
*> Variable F-Statistic Signif
*> Y 2.2066 0.1430313
*> X 5.1079 0.0277249
*** a mean equation keeps its MA terms (garch-uv-meanmodel.html)
source returns.src
boxjenk(constant,ar=1,ma=1,define=arma,noprint) r
garch(p=1,q=1,equation=arma,noprint) / r
display %if(abs(%nreg-6)<=1e-5,"ok","FAIL")
*> ok
*** I= goes with EXPONENTIAL (garch-uv-igarch.html)
source returns.src
garch(p=1,q=1,exp,i=drift,noprint) / r
display %if(abs(%beta(4)-1.0)<=1e-5,"ok","FAIL")
*> ok
*** %GARCHV{1} is this model's own variance (garch-uv-garchm.html)
source returns.src
garch(p=1,q=1,regressors,noprint) / r
# constant %garchv
garch(p=1,q=1,regressors,noprint) 3 * r
# constant %garchv{1}
compute first=%logl
garch(p=0,q=1,regressors,noprint) / r
# constant %garchv
garch(p=1,q=1,regressors,noprint) 3 * r
# constant %garchv{1}
display %if(abs(%logl-first)<=1e-3,"ok","FAIL")
*> ok
*** GARCH sets %MEAN and %VARIANCE (regressionvariables.html)
source returns.src
statistics(noprint) r
compute m=%mean, v=%variance
garch(p=1,q=1,noprint) / r
display %if(abs(%mean-m)<=1e-5,"ok","FAIL")
display %if(abs(%variance-v)<=1e-5,"ok","FAIL")
*> ok
*> ok
*** %MVGAVGE puts MA terms in the mean (garch-uv-meanmodel.html)
source returns.src
garch(p=1,q=1,regressors,noprint) / r
# constant r{1} %mvgavge{1}
display %if(abs(%nreg-6)<=1e-5,"ok","FAIL")
*> ok
*** a table's Q respects gaps, as CORRELATE does
source quarterly.src
set y 30 31 = %na
boxjenk(constant,ar=1,maxl,noprint) y
compute header=%qstat, lags=%ndfq+1
correlate(method=yule,number=lags,qstats,noprint) %resids
display %if(abs(header-%qstat)<=1e-5,"ok","FAIL")
*> ok
*** HISTORY's default range (historyinstruction.html)
source quarterly.src
system(model=m)
variables y x
lags 1
det constant
end(system)
estimate(noprint) 2 50
smpl 41 50
history(model=m,results=a)
smpl
inquire(series=a(1,1)) lo hi
display %if(abs(lo-41)<=1e-5,"ok","FAIL")
history(model=m,results=b,steps=8)
inquire(series=b(1,1)) lo hi
display %if(abs(lo-2)<=1e-5,"ok","FAIL")
*> ok
*> ok
*** IGARCH lists every coefficient (garch-uv-igarch.html)
source returns.src
garch(p=1,q=1,i=nodrift,noprint) / r
display %if(abs(%beta(2))<=1e-5,"ok","FAIL")
display %if(abs(%rows(%beta)-4)<=1e-5,"ok","FAIL")
*> ok
*> ok
*** the SMPL gives IMPULSE its steps (impulseinstruction.html)
source quarterly.src
system(model=m)
variables y x
lags 1
det constant
end(system)
estimate(noprint)
smpl 1 4
impulse(model=m,results=irf,noprint)
smpl
inquire(series=irf(1,1)) lo hi
display %if(abs(hi-4)<=1e-5,"ok","FAIL")
*> ok
*** LINREG(CMOM) reads the cross products (linreginstruction.html)
source quarterly.src
set v = 1+%mod(t,3)
linreg(spread=v,noprint) y
# constant x
compute wls=%beta(2)
cmoment(spread=v)
# constant x y
linreg(cmom,noprint) y
# constant x
display %if(abs(%beta(2)-wls)<=1e-5,"ok","FAIL")
*> ok
*** WEIGHT is relative (weightoption.html)
source quarterly.src
set w = 1+%mod(t,3)
sstats / w*y>>swy w>>sw
linreg(weight=w,noprint) y
# constant x
display %if(abs(%mean-swy/sw)<=1e-5,"ok","FAIL")
compute s1=%seesq
linreg(weight=10*w,noprint) y
# constant x
display %if(abs(%seesq-s1)<=1e-5,"ok","FAIL")
*> ok
*> ok
*** MCOV(LASTREG) has the regression's range (mcovinstruction.html)
source quarterly.src
linreg(noprint) y 1 30
# constant x
set u = y-%beta(1)-%beta(2)*x
mcov(lastreg) / u
display %if(abs(%nobs-30)<=1e-5,"ok","FAIL")
*> ok
*** MCOV takes several residuals (mcovinstruction.html)
source quarterly.src
mcov / y z
# constant
display %if(abs(%rows(%cmom)-2)<=1e-5,"ok","FAIL")
*> ok
*** the default range is where the formula exists (nllsinstruction.html)
source quarterly.src
set age = t-1
nonlin a b
compute a=1.0, b=1.0
frml curve = a+b*log(age)
nlls(frml=curve,noprint) y
display %if(abs(%nobs-59)<=1e-5,"ok","FAIL")
*> ok
*~ at the starting values the formula is NA at entry 1980
*** METHOD=EVALUATE prints nothing (nllsinstruction.html)
source quarterly.src
nonlin a b
compute a=1.0, b=1.0
frml line = a+b*x
nlls(frml=line,method=evaluate) y
display "no table"
*> no table
*** NLLS with instruments has LINREG's criterion (instrumentalvariablesoptions.html)
source quarterly.src
instruments constant z x{1} z{1}
linreg(instruments,noprint) y
# constant x
compute q=%uzwzu, df=%jdf
nonlin a b
compute a=0.0, b=1.0
frml line = a+b*x
nlls(frml=line,instruments,noprint) y
display %if(abs(%uzwzu-q)<=1e-3,"ok","FAIL")
display %if(abs(%jdf-df)<=1e-5,"ok","FAIL")
*> ok
*> ok
*** Durbin-Watson stays within individuals
calendar(panelobs=10,a) 2001:1
allocate 3//2010:1
set x = sin(1.7*t)+0.1*t
set y = 10*%indiv(t)+cos(2.3*t)+0.5*x
linreg(noprint) y / u
# constant x
sstats(smpl=%period(t)>1) / (u-u{1})^2>>steps
display %if(abs(%durbin-steps/%rss)<=1e-5,"ok","FAIL")
*> ok
*** a forecast stays within its individual
calendar(panelobs=10,a) 2001:1
allocate 3//2010:1
set x = sin(1.7*t)+0.1*t
set y = 10*%indiv(t)+cos(2.3*t)+0.5*x
linreg(define=e,noprint) y
# constant y{1}
uforecast(equation=e,static) f 2 30
display %if(%valid(f(2//2001:1)),"FAIL","ok")
*> ok
*~ Y cannot be forecast for 2//2001
*** transformations obey SMPL(SERIES=) (smplinstruction.html)
source quarterly.src
smpl(series=t<=30)
log x / lx
difference x / dx
accumulate x / sx
smpl
display %if(%valid(lx(40)),"FAIL","ok")
display %if(%valid(dx(40)),"FAIL","ok")
display %if(%valid(sx(40)),"FAIL","ok")
*> ok
*> ok
*> ok
*** SSTATS does not skip missing values (sstatsinstruction.html)
source quarterly.src
sstats / y{1}>>total
display %if(%valid(total),"FAIL","ok")
*> ok
*~ TOTAL is NA, because its formula is at 1 of the 60 entries
*** tests use %XX as it stands (waldtests.html)
source quarterly.src
linreg(noprint) y
# constant x
exclude(noprint)
# x
compute quarter=%cdstat/4
compute %xx=4*%xx
exclude(noprint)
# x
display %if(abs(%cdstat-quarter)<=1e-5,"ok","FAIL")
*> ok
*** entries outside the SMPL keep their values (smplinstruction.html)
source quarterly.src
set w = 1.0
compute before=x(5)
smpl 11 20
log x
difference z / w
smpl
display %if(abs(x(5)-before)<=1e-5,"ok","FAIL")
display %if(abs(w(5)-1.0)<=1e-5,"ok","FAIL")
*> ok
*> ok
*** collinear series have no lag length
allocate 200
seed 1
set a = %ran(1)
set b = 2*a
set c = %ran(1)
@varlagselect(lags=4) ;*! the series are collinear
# a b c
*** GMM sets %WMATRIX (instrumentalvariablesoptions.html)
source quarterly.src
instruments constant z x{1} z{1}
linreg(instruments,optimalweights,noprint) y
# constant x
display %if(abs(%rows(%wmatrix)-4)<=1e-5,"ok","FAIL")
*> ok
*** FIRST goes to the first entry that the SMPL leaves in
all 5
set q = 9.0
smpl(series=t>2)
set(first=0.0) q = q{1}+1
smpl
display *.# q
*> 9.0 9.0 0.0 1.0 2.0
*** MCOV does not disturb LINREG(CMOM), and takes SPREAD
source quarterly.src
set v = 1+%mod(t,3)
linreg(noprint,spread=v,robusterrors) y
# constant x
compute slope=%beta(2), robust=%xx(2,2)
cmoment(spread=v)
# constant x y
mcov / z
# constant x z
linreg(noprint,cmom) y
# constant x
display %if(abs(%beta(2)-slope)<1e-10,"ok","FAIL")
mcov(lastreg,spread=v) / %resids
compute %xx=%xx*%cmom*%xx
summarize(noprint,form=chisquared) %beta(2)
@waldtest(noprint,form=chisquared)
# %beta(2)
display %if(abs(%varlc/robust-1)+abs(%cdstat*robust/slope^2-1)<1e-8,"ok","FAIL")
linreg(noprint,cmom) y 1 20
# constant x
*> ok
*> ok
*~ the rows are those of the CMOMENT
*** @REGCRITS says when %NOBS is no longer the estimation's
source quarterly.src
linreg(noprint) y
# constant x
statistics(noprint) y 1 10
@regcrits(noprint)
*~ give t=60
*** AR1 needs rows that follow each other
source quarterly.src
ar1(method=maxl,smpl=%mod(t,2)==0) y ;*! no two rows follow each other
# constant x
*** a shape of zero is no shape
source returns.src
garch(p=1,q=1,distribution=ged,shape=0) / r ;*! SHAPE must be above zero
