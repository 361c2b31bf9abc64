/* The firmware's part: it applies a sector's list of errors to the data that the DMA engine left in memory. */

#include <stdint.h>

#define SECTOR_BYTES 512

/* The fields of an entry, as page_ecc.v joins them. */
#define PATTERN(entry) ((entry) & 0xff)
#define INDEX(entry) ((entry) >> 8 & 0x3ff)
#define SECTOR(entry) ((entry) >> 18 & 3)
#define LAST(entry) ((entry) >> 20 & 1)
#define FAIL(entry) ((entry) >> 21 & 1)
#define COUNT(entry) ((entry) >> 22 & 0xf)

/* Returns the bits that had flipped, or -1 with the data untouched. An index past the data is in the parity. */
static int correct_sector(uint8_t *data, const uint32_t *list, int entries) {
  uint32_t last = list[entries - 1];
  if (FAIL(last)) return -1;
  for (int i = 0; i < entries; i++)
    if (INDEX(list[i]) < SECTOR_BYTES) data[INDEX(list[i])] ^= PATTERN(list[i]);
  return COUNT(last);
}

/* Under --mask erased an erased sector is a codeword, so it is corrected like any other, to all ones. */
static int is_erased(const uint8_t *data) {
  for (int i = 0; i < SECTOR_BYTES; i++)
    if (data[i] != 0xff) return 0;
  return 1;
}

/* The rest stands in for the driver: it takes the testbench's files, and writes corrected.bin. */

#include <stdio.h>

/* A list has at most an entry for each byte of a sector and of its parity. */
#define MOST_ENTRIES (SECTOR_BYTES + 13)

int main(void) {
  static uint8_t page[4][SECTOR_BYTES];
  static uint32_t list[MOST_ENTRIES];
  FILE *read = fopen("read.bin", "rb"), *lists = fopen("entries.txt", "r"), *out = fopen("corrected.bin", "wb");
  if (!read || !lists || !out || fread(page, sizeof page, 1, read) != 1) {
    fputs("run this where the testbench has left read.bin and entries.txt\n", stderr);
    return 2;
  }
  unsigned entry;
  for (int entries = 0; entries < MOST_ENTRIES && fscanf(lists, "%x", &entry) == 1;) {
    list[entries++] = entry;
    if (!LAST(entry)) continue;
    uint8_t *data = page[SECTOR(entry)];
    int flips = correct_sector(data, list, entries);
    if (flips < 0) printf("sector %u: uncorrectable\n", SECTOR(entry));
    else printf("sector %u: %s, %d bits corrected\n", SECTOR(entry), is_erased(data) ? "erased" : "data", flips);
    entries = 0;
  }
  return fwrite(page, sizeof page, 1, out) != 1 || fclose(out) != 0;
}
