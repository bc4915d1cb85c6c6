* The `N'th t-derivative of u on u_t = u*u_x + u_xxx + u_xyy. w(2,1) is u_xxy.
* With hundreds of variables, id,all on a function beats a chain of tests on symbols.
#include- jets.h
Symbols a,b,k,l;
CFunction w;
#define TOP "{3*`N'-3}"
CTable F(0:`TOP',0:`TOP');
#do b=0,{2*`N'-2}
  #do a=0,{`TOP'-`b'}
    #$image = w(`a'+3,`b') + w(`a'+1,`b'+2)
      + sum_(k,0,`a',sum_(l,0,`b',binom_(`a',k)*binom_(`b',l)*w(k,l)*w(`a'-k+1,`b'-l)));
    Fill F(`a',`b') = `$image';
  #enddo
#enddo
Local W = w(0,0);
#do step=1,`N'
  id,all,w(a?,b?) = F(a,b);
  .sort
#enddo
#call answer(W)
.end
