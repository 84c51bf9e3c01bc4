* Sixteen free indices in four dimensions.
Indices m1,...,m16;
Local F = g_(1,m1,...,m16);
trace4,1;
.end
