* The flows A0 and B0 have the orders 2*`N' + 1 and 2*`N' + 3.
#include- jets.h
#include- input.h
.sort
Hide;
.sort
#call prolong(A,{2*`N'+1},{2*`N'+3})
#call prolong(B,{2*`N'+3},{2*`N'+1})
Local Forward = B0;
#call lie(A,{2*`N'+3})
Hide;
Local Backward = A0;
#call lie(B,{2*`N'+1})
Local Commutator = Forward - Backward;
.sort
#call answer(Backward)
#call answer(Commutator)
.end
