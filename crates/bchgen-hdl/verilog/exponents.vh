  // Exponents count modulo ORDER. This is their product, in parts that 32 bits can hold.
  function integer times(input integer left, input integer right);
    integer high, low;
    begin
      high = left % ORDER * (right % ORDER / 256) % ORDER;
      low = left % ORDER * (right % ORDER % 256);
      times = (256 * high + low) % ORDER;
    end
  endfunction
