* The `N'th t-derivative of u on KdV.
#include- jets.h
#do m=0,{3*`N'}
  Local F`m' = u{`m'+3}
  #do k=0,`m'
    + binom_(`m',`k')*u`k'*u{`m'-`k'+1}
  #enddo
  ;
#enddo
.sort
Hide;
Local W = u0;
#do step=0,`N'-1
  #call lie(F,{3*`step'})
#enddo
#call answer(W)
.end
