* The `N'th t-derivative of u*q*theta*theta_x on KdV and its tangent system.
#include- jets.h
CTable T(0:{3*`N'+1});
#do m=0,{3*`N'+1}
  Fill T(`m') = s({`m'+3})
  #do k=0,`m'+1
    + binom_({`m'+1},`k')*u{`m'+1-`k'}*s(`k')
  #enddo
  ;
#enddo
#do m=0,{3*`N'+1}
  Local F`m' = u{`m'+3}
  #do k=0,`m'
    + binom_(`m',`k')*u`k'*u{`m'-`k'+1}
  #enddo
  ;
  Local Q`m' = T(`m');
#enddo
#do k=0,{3*`N'+4}
  id s(`k') = q`k';
#enddo
.sort
Hide;
Local W = u0*q0*th(0,1);
#do step=0,`N'-1
  Multiply e;
  #do k=0,{3*`step'}
    #call leibniz(u`k',F`k')
    #call leibniz(q`k',Q`k')
  #enddo
  #call cartan(T)
  #call finish()
#enddo
#call answer(W)
.end
