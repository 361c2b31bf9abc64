  localparam integer K = N - R;

`include "exponents.vh"

  // These sizes keep an absurd M, R or W from stalling a tool before it reports the check.
  localparam SANE = 2 <= M && M <= 16 && 0 < R && R < N && 0 < W && W <= N && N <= ORDER;
  localparam integer ROOTS = SANE ? R : 0, LANES = SANE ? W : 0;

  // While they are worked out, polynomials have an integer for each coefficient, the leading one
  // lowest. g(x) is the product of x + beta^(FIRST_ROOT + j) over j = 0 .. R-1.
  function [32*ROOTS+31:0] generator(input integer beta);
    integer root, j, c;
    begin
      generator = 1;
      root = alpha_to(times(ROOT_STEP, FIRST_ROOT));
      for (j = 0; j < ROOTS; j = j + 1) begin
        for (c = j; c >= 0; c = c - 1)
          generator[32*c+32+:32] =
              generator[32*c+32+:32] ^ $unsigned(gf_product($signed(generator[32*c+:32]), root));
        root = gf_product(root, beta);
      end
    end
  endfunction

  // The first W symbols of the quotient of a lone 1 by g(x), by long division in place.
  function [32*(ROOTS+LANES)+31:0] reciprocal(input [32*ROOTS+31:0] divisor);
    integer b, c;
    begin
      reciprocal = 1;
      for (b = 0; b < LANES; b = b + 1)
        for (c = 1; c <= ROOTS && b + c < LANES; c = c + 1)
          reciprocal[32*(b+c)+:32] = reciprocal[32*(b+c)+:32] ^
              $unsigned(gf_product($signed(reciprocal[32*b+:32]), $signed(divisor[32*c+:32])));
    end
  endfunction

  // Multiplication by a constant is a binary matrix. Row r of this table has M bits for each
  // coefficient: the bits of a symbol that add up to bit r of its product with that coefficient.
  // W zero coefficients stand on either side.
  localparam integer ROW = SANE ? (R + 2 * W + 1) * M : 1;

  function [M*ROW-1:0] matrices(input [32*(ROOTS+LANES)+31:0] polynomial, input integer count);
    integer column, c, b, r;
    begin
      matrices = 0;
      for (c = 0; c < count; c = c + 1) begin
        column = $signed(polynomial[32*c+:32]);
        for (b = 0; b < M; b = b + 1) begin
          for (r = 0; r < M; r = r + 1) matrices[r*ROW+(W+c)*M+b] = column[r];
          column = gf_product(column, 2);
        end
      end
    end
  endfunction

  localparam [W*M-1:0] NO_LANES = 0;
  localparam [32*ROOTS+31:0] GENERATOR = generator(alpha_to(ROOT_STEP));
  localparam [M*ROW-1:0] TAPS = matrices({{32 * LANES{1'b0}}, GENERATOR}, SANE ? R + 1 : 0);
  localparam [M*ROW-1:0] RECIPROCAL = matrices(reciprocal(GENERATOR), LANES);

  // Division is linear, so each bit below is one XOR and no chain runs through the W steps.
  function [W*M-1:0] over_generator(input [W*M-1:0] leading);
    integer b, r;
    begin
      over_generator = 0;
      for (b = 0; b < LANES; b = b + 1)
        for (r = 0; r < M; r = r + 1)
          over_generator[b*M+r] = ^(leading & RECIPROCAL[r*ROW+(W-b)*M+:W*M]);
    end
  endfunction

  function [(R+W)*M-1:0] times_generator(input [W*M-1:0] factor);
    integer b, r;
    begin
      times_generator = 0;
      for (b = 0; b < ROOTS + LANES; b = b + 1)
        for (r = 0; r < M; r = r + 1)
          times_generator[b*M+r] = ^(factor & TAPS[r*ROW+(R+W-b)*M+:W*M]);
    end
  endfunction
