* Compton scattering, e(p) + photon(k) -> e(q) + photon(l), summed over all spins.
* With a = p.k and b = p.l, F is the sum of |M|^2 / e^4.
Symbols m,a,b;
Vectors p,k,q,l;
Indices mu,nu;
Local F = (g_(1,q) + m)
    * (g_(1,mu)*(g_(1,p) + g_(1,k) + m)*g_(1,nu)/a - g_(1,nu)*(g_(1,p) - g_(1,l) + m)*g_(1,mu)/b)
    * (g_(1,p) + m)
    * (g_(1,nu)*(g_(1,p) + g_(1,k) + m)*g_(1,mu)/a - g_(1,mu)*(g_(1,p) - g_(1,l) + m)*g_(1,nu)/b) / 4;
trace4,1;
id q = p + k - l;
id p.p = m^2;
id k.k = 0;
id l.l = 0;
id k.l = a - b;
id p.k = a;
id p.l = b;
Print;
.end
