dut_remainder.v
dut_encoder.v
dut_syndrome.v
dut_berlekamp.v
dut_chien.v
dut_verdict.v
dut_decoder.v
