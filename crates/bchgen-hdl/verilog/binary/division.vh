`include "cosets.vh"

  localparam integer R = parity_bits(T);
  localparam integer K = N - R;

  // g(x) with x^R at bit 0: the product of the distinct minimal polynomials of the odd roots.
  function [R:0] generator(input integer errors);
    reg [32*M+31:0] minimal;  // an integer for each coefficient, the leading one lowest
    reg [R:0] so_far;
    integer root, degree, conjugate, done, c;
    begin
      generator = 1;
      for (root = 1; root < 2 * errors && root < ORDER; root = root + 2) begin
        degree = new_conjugates(root);
        minimal = 1;
        conjugate = alpha_to(root);
        for (done = 0; done < degree; done = done + 1) begin  // times (x + conjugate)
          for (c = done; c >= 0; c = c - 1)
            minimal[32*c+32+:32] =
                minimal[32*c+32+:32] ^ $unsigned(gf_product(conjugate, $signed(minimal[32*c+:32])));
          conjugate = gf_product(conjugate, conjugate);
        end
        so_far = generator;
        for (c = 1; c <= degree; c = c + 1) if (minimal[32*c]) generator = generator ^ so_far << c;
      end
    end
  endfunction

  // The first W bits of the quotient of a lone 1 by g(x), the first at bit 0.
  function [W-1:0] reciprocal(input [R:0] divisor);
    reg [R:0] left;
    integer b;
    begin
      reciprocal = 0;
      left = 1;
      for (b = 0; b < W; b = b + 1) begin
        reciprocal[b] = left[0];
        left = (left[0] ? left ^ divisor : left) >> 1;
      end
    end
  endfunction

  localparam [R:0] GENERATOR = generator(T);
  localparam [W-1:0] RECIPROCAL = reciprocal(GENERATOR);
  localparam [W-1:0] NO_LANES = 0;
  localparam [R+2*W:0] TAPS = {NO_LANES, GENERATOR, NO_LANES};

  // Division is linear, so each bit below is one XOR and no chain runs through the W steps.
  function [W-1:0] over_generator(input [W-1:0] leading);
    integer b;
    begin
      over_generator = 0;
      for (b = 0; b < W; b = b + 1) over_generator[b] = ^(leading >> b & RECIPROCAL);
    end
  endfunction

  function [R+W-1:0] times_generator(input [W-1:0] factor);
    integer b;
    begin
      times_generator = 0;
      for (b = 0; b < R + W; b = b + 1) times_generator[b] = ^(factor & TAPS[R+W-b+:W]);
    end
  endfunction
