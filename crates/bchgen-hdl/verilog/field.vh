  // GF(2^M) at elaboration. An element is an integer whose bit i is its coefficient of alpha^i.
  function integer gf_product(input integer left, input integer right);
    integer multiple, rest;
    begin
      gf_product = 0;
      multiple = left;
      for (rest = right; rest > 0; rest = rest >>> 1) begin
        if (rest[0]) gf_product = gf_product ^ multiple;
        multiple = (multiple << 1) ^ (multiple >>> (M - 1) != 0 ? POLY : 0);
      end
    end
  endfunction

  function integer alpha_to(input integer exponent);
    integer square, rest;
    begin
      alpha_to = 1;
      square = 2;
      for (rest = exponent; rest > 0; rest = rest >>> 1) begin
        if (rest[0]) alpha_to = gf_product(square, alpha_to);
        if (rest > 1) square = gf_product(square, square);
      end
    end
  endfunction
