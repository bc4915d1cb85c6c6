* The Integral, and what its d0 on the system leaves of Moved*dx + MovedFlux*dt.
Hide;
Local ByX = Integral;
#call Dx(`TOP')
Hide;
Local ByT = Integral;
#call lie(F,`TOP')
Hide;
Local RestX = Moved - ByX;
Local RestT = MovedFlux - ByT;
.sort
#call answer(Integral)
#call answer(RestX)
#call answer(RestT)
.end
