/* Times Linux's lib/bch.c or libfec on words from stdin, for crates/bchgen-code/benches/peers.rs.
 *
 *   peers bch|rs encode|decode M POLY FIRST_ROOT ROOT_STEP T MESSAGE_BYTES WORD_BYTES WORDS PASSES
 *
 * Prints the CPU seconds of the passes on one line, then the resulting codewords as raw bytes.
 */
#include <fec.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "bch.h"

static struct bch_control *bch;
static void *rs;
static bool ccsds; /* libfec has routines of its own for this code. */
static size_t message_bytes, word_bytes;
static unsigned *places;

static void fail(const char *cause) {
  fprintf(stderr, "peers: %s\n", cause);
  exit(1);
}

static void encode(uint8_t *word) {
  if (ccsds) {
    encode_rs_8(word, word + message_bytes, 255 - word_bytes);
  } else if (rs) {
    encode_rs_char(rs, word, word + message_bytes);
  } else {
    memset(word + message_bytes, 0, word_bytes - message_bytes);
    bch_encode(bch, word, message_bytes, word + message_bytes);
  }
}

static void decode(uint8_t *word) {
  if (ccsds) {
    decode_rs_8(word, NULL, 0, 255 - word_bytes);
  } else if (rs) {
    decode_rs_char(rs, word, NULL, 0);
  } else {
    int errors = bch_decode(bch, word, message_bytes, word + message_bytes, NULL, NULL, places);
    for (int i = 0; i < errors; i++) word[places[i] / 8] ^= 1 << places[i] % 8;
  }
}

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
  if (argc != 12) fail("expected 11 arguments");
  int encoding = !strcmp(argv[2], "encode");
  int m = atoi(argv[3]), poly = atoi(argv[4]), first_root = atoi(argv[5]), root_step = atoi(argv[6]);
  int t = atoi(argv[7]), passes = atoi(argv[11]);
  message_bytes = atoi(argv[8]);
  word_bytes = atoi(argv[9]);
  size_t words = atoi(argv[10]), input_bytes = encoding ? message_bytes : word_bytes;

  if (!strcmp(argv[1], "rs")) {
    ccsds = poly == 0x187 && first_root == 112 && root_step == 11 && t == 16;
    rs = init_rs_char(m, poly, first_root, root_step, 2 * t, (1 << m) - 1 - word_bytes);
  } else {
    bch = bch_init(m, t, poly, false);
  }
  uint8_t *input = calloc(words, input_bytes), *output = calloc(words, word_bytes);
  places = calloc(t, sizeof *places);
  if (!(rs || bch) || !input || !output || !places) fail("cannot set up this code");
  if (fread(input, input_bytes, words, stdin) != words) fail("too little input");

  /* Pass 0 warms the caches and is not timed. */
  double start = 0;
  for (int pass = 0; pass <= passes; pass++) {
    if (pass == 1) start = cpu_seconds();
    for (size_t i = 0; i < words; i++) {
      uint8_t *word = memcpy(output + i * word_bytes, input + i * input_bytes, input_bytes);
      encoding ? encode(word) : decode(word);
    }
  }
  printf("%.9f\n", cpu_seconds() - start);
  return fwrite(output, word_bytes, words, stdout) != words;
}
