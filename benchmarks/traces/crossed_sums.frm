* A line like that of crossed.frm, with four photons and longer sums of momenta.
Symbols n,m;
Dimension n;
Indices a,b,c,d;
Vectors p,q,k1,...,k4;
Local F = (g_(1,p)+m)*g_(1,a)*(g_(1,p)+g_(1,k1)+m)*g_(1,b)*(g_(1,p)+g_(1,k1)+g_(1,k2)+m)*g_(1,c)
         *(g_(1,p)+g_(1,k1)+g_(1,k2)+g_(1,k3)+m)*g_(1,d)*(g_(1,q)+g_(1,k3)+m)*g_(1,a)
         *(g_(1,q)+g_(1,k1)+g_(1,k2)+g_(1,k4)+m)*g_(1,c)*(g_(1,q)+g_(1,k2)+g_(1,k3)+m)*g_(1,b)
         *(g_(1,q)+g_(1,k4)+m)*g_(1,d);
tracen,1;
.end
