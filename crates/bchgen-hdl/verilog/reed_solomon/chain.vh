  // The steps that lead from 1 to the goal, if each doubles the number or adds 1 to an even one.
  function integer chain_steps(input integer goal);
    integer k;
    begin
      chain_steps = 0;
      for (k = goal; k > 1; k = k % 2 == 1 ? k - 1 : k / 2) chain_steps = chain_steps + 1;
    end
  endfunction
