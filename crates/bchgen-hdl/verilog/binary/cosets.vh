  // The degree of the minimal polynomial of alpha^root, or 0 if a lower root has the same one.
  function integer new_conjugates(input integer root);
    integer other;
    begin
      new_conjugates = 1;
      for (other = 2 * root % ORDER; other > root; other = 2 * other % ORDER)
        new_conjugates = new_conjugates + 1;
      if (other != root) new_conjugates = 0;
    end
  endfunction

  // The degree of the generator polynomial, whose roots include alpha^1 .. alpha^(2 strength).
  function integer parity_bits(input integer strength);
    integer root;
    begin
      parity_bits = 0;
      for (root = 1; root < 2 * strength && root < ORDER; root = root + 2)
        parity_bits = parity_bits + new_conjugates(root);
    end
  endfunction
