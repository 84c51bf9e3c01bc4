* The line of crossed.frm in four dimensions, chiral, with ten different momenta.
Symbols m;
Indices a,b,c,d,f;
Vectors p1,...,p10;
Local F = g7_(1)*(g_(1,p1)+m)*g_(1,a)*(g_(1,p2)+m)*g_(1,b)*(g_(1,p3)+m)*g_(1,c)*(g_(1,p4)+m)*g_(1,d)
         *(g_(1,p5)+m)*g_(1,f)*(g_(1,p6)+m)*g_(1,a)*(g_(1,p7)+m)*g_(1,b)*(g_(1,p8)+m)*g_(1,c)
         *(g_(1,p9)+m)*g_(1,d)*(g_(1,p10)+g_(1,p1)+m)*g_(1,f);
trace4,1;
id p2 = p1 + p3 - p4;
.end
