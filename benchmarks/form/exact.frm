* One pass of Horner's scheme gives both the Euler operator and the homotopy.
#include- jets.h
#procedure total(top)
  Multiply e;
  #do k=0,`top'
    #call leibniz(u`k',u{`k'+1})
    #call leibniz(v`k',v{`k'+1})
  #enddo
  #call finish()
#endprocedure
Local L = (1 + u0 + ... + u4 + v0 + ... + v4)^`N';
.sort
#call total(4)
Hide;
#do z={u,v}
  Local B`z'6 = 0;
  .sort
  Hide;
  #do m=5,0,-1
    Local Moved = B`z'{`m'+1};
    #call total({9-`m'})
    Drop Moved;
    Local B`z'`m' = e*L - Moved;
    id e*`z'`m'^n? = n*`z'`m'^(n-1);
    .sort
    Hide;
  #enddo
#enddo
Local Potential = <u0*Bu1> + ... + <u4*Bu5> + <v0*Bv1> + ... + <v4*Bv5>;
.sort
$degree = count_(<u0,1>,...,<u9,1>,<v0,1>,...,<v9,1>);
Multiply 1/$degree;
.sort
#call answer(Bu0)
#call answer(Bv0)
#call answer(Potential)
.end
