// One lap of a Verilated decoder: lap BEATS_FILE WORDS. It mirrors `word` in contestants.rs.

#include <cstdint>
#include <ctime>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "Vcore.h"

static void tick(Vcore& core) {
  core.clk = 0;
  core.eval();
  core.clk = 1;
  core.eval();
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  std::ifstream file(argv[1], std::ios::binary);
  std::vector<uint64_t> beats;
  for (uint64_t beat; file.read(reinterpret_cast<char*>(&beat), sizeof beat);) beats.push_back(beat);
  const uint64_t due = std::stoull(argv[2]);

  VerilatedContext context;
  context.threads(1);
  Vcore core{&context};
  core.s_axis_tvalid = 0;
  core.s_axis_tlast = 0;
  core.rst = 1;
  tick(core);
  core.rst = 0;
  core.m_axis_tready = 1;

  uint64_t sent = 0, words = 0, clocks = 0, data = 0, status = 0;
  const std::clock_t start = std::clock();
  while (words < due) {
    core.s_axis_tvalid = sent < beats.size();
    if (sent < beats.size()) {
      core.s_axis_tdata = beats[sent];
      sent += core.s_axis_tready;
    }
    tick(core);
    clocks++;
    if (core.m_axis_tvalid) {
      data += core.m_axis_tdata;
      status += core.m_axis_tuser;
      words += core.m_axis_tlast;
    }
  }
  const double seconds = double(std::clock() - start) / CLOCKS_PER_SEC;
  std::cout << clocks << ' ' << seconds << ' ' << data << ' ' << status << '\n';
}
