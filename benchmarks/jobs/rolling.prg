* Rolling statistics and regressions over 10,000 windows of 60 entries.
allocate 10060
seed 1
set x = %ran(1.0)
set y = 0.5*x+%ran(1.0)
clear level spread slope moment peak
do last=60,10059
   statistics(noprint) y last-59 last
   compute level(last)=%mean, spread(last)=sqrt(%variance)
   sstats(mean) last-59 last x*y>>product
   compute moment(last)=product
   extremum(noprint) y last-59 last
   compute peak(last)=%maximum
   linreg(noprint) y last-59 last
   # constant x
   compute slope(last)=%beta(2)
end do last
table / level spread slope moment peak
