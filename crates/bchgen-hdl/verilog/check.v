// Stops elaboration unless the parameters name a code. It makes no logic.
//
// Verilog-2005 cannot raise an error, so each fault instantiates a module that does not exist,
// and the name of that module is the message.
module bch_check #(
`include "parameters.vh"
) ();
  localparam integer ORDER = (1 << M) - 1;

`include "field.vh"

`ifdef REED_SOLOMON
  // The greatest common divisor, by Euclid's algorithm.
  function integer common_divisor(input integer left, input integer right);
    integer rest, next;
    begin
      common_divisor = left;
      for (rest = right; rest > 0; rest = next) begin
        next = common_divisor % rest;
        common_divisor = rest;
      end
    end
  endfunction
`else
`include "cosets.vh"
`endif

  // POLY is primitive when alpha^order is 1, and no proper divisor of the order does that.
  function alpha_has_order(input integer order);
    integer divisor;
    begin
      alpha_has_order = alpha_to(order) == 1;
      for (divisor = 3; divisor <= order / divisor; divisor = divisor + 2)
        if (order % divisor == 0)
          if (alpha_to(divisor) == 1 || alpha_to(order / divisor) == 1) alpha_has_order = 0;
    end
  endfunction

  generate
    if (M < 2 || M > 16) begin : bad_m
      ERROR_M_must_be_2_to_16 stop ();
    end else if (POLY >> M != 1) begin : bad_degree
      ERROR_POLY_must_have_degree_M stop ();
    end else if (!alpha_has_order(ORDER)) begin : bad_poly
      ERROR_POLY_must_be_primitive stop ();
    end else if (N > ORDER) begin : bad_n
      ERROR_N_must_be_less_than_2_to_the_M stop ();
`ifdef REED_SOLOMON
    end else if (R < 1) begin : bad_r
      ERROR_R_must_be_at_least_1 stop ();
    end else if (R >= N) begin : no_message
      ERROR_no_message_symbol_is_left_so_lower_R_or_raise_N stop ();
    end else if (FIRST_ROOT < 0 || FIRST_ROOT > 65535) begin : bad_first_root
      ERROR_FIRST_ROOT_must_be_0_to_65535 stop ();
    end else if (ROOT_STEP < 1 || ROOT_STEP > 65535) begin : bad_root_step
      ERROR_ROOT_STEP_must_be_1_to_65535 stop ();
    end else if (N > ORDER / common_divisor(ORDER, ROOT_STEP)) begin : short_period
      ERROR_N_must_not_exceed_the_order_of_alpha_to_the_ROOT_STEP stop ();
`else
    end else if (T < 1) begin : bad_t
      ERROR_T_must_be_at_least_1 stop ();
    end else if (T > (N - 1) / 2 || parity_bits(T) >= N) begin : no_message
      ERROR_no_message_bit_is_left_so_lower_T_or_raise_N stop ();
`endif
    end else if (W < 1 || W > N) begin : bad_w
      ERROR_W_must_be_1_to_N stop ();
    end
  endgenerate
endmodule
