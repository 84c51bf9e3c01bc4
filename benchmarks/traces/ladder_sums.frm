* ladder.frm with a second momentum in three of its propagators, printed.
Symbols n,m,M;
Dimension n;
Indices a,b,c,d,f;
Vectors p1,...,p5,q1,...,q5;
Local F = (g_(1,p1)+m)*g_(1,a)*(g_(1,p2)+g_(1,q1)+m)*g_(1,b)*(g_(1,p3)+m)*g_(1,c)*(g_(1,p4)-g_(1,q3)+m)*g_(1,d)*(g_(1,p5)+m)*g_(1,f)
         *(g_(2,q1)+M)*g_(2,a)*(g_(2,q2)-g_(2,p1)+M)*g_(2,c)*(g_(2,q3)+M)*g_(2,f)*(g_(2,q4)+M)*g_(2,b)*(g_(2,q5)+M)*g_(2,d);
tracen,1;
tracen,2;
Print;
.end
