* distinct14.frm, printed.
Symbols n;
Dimension n;
Indices m1,...,m14;
Local F = g_(1,m1,...,m14);
tracen,1;
Print;
.end
