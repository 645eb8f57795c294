/* PACK FROM TO compresses a file as LZ77 does, with hash chains. Its variables are global. */

#include <stdio.h>

#define BLOCK 8192
#define HASHES 4096
#define SHORTEST 3
#define LONGEST 130
#define TRIES 16

unsigned char block[BLOCK + SHORTEST];
short newest[HASHES], older[BLOCK];
int size, at, best, best_at, length, other, tries;
FILE *from, *to;

void remember()
{
    int hash = (block[at] << 4 ^ block[at + 1] << 2 ^ block[at + 2]) & (HASHES - 1);
    older[at] = newest[hash];
    newest[hash] = at;
}

void find_match()
{
    best = 0;
    other = older[at];
    for (tries = 0; tries < TRIES && other >= 0; tries++) {
        length = 0;
        while (length < LONGEST && at + length < size && block[other + length] == block[at + length])
            length++;
        if (length > best) {
            best = length;
            best_at = other;
        }
        other = older[other];
    }
}

void pack_block()
{
    for (at = 0; at < HASHES; at++)
        newest[at] = -1;
    for (at = 0; at < size; at++) {
        remember();
        find_match();
        if (best < SHORTEST) {
            putc(block[at] & 127, to);
            continue;
        }
        putc(128 + best - SHORTEST, to);
        putc(best_at & 255, to);
        putc(best_at >> 8, to);
        while (--best) {
            at++;
            remember();
        }
    }
}

int main(int count, char **names)
{
    if (count != 3 || !(from = fopen(names[1], "rb")) || !(to = fopen(names[2], "wb")))
        return 1;
    while ((size = fread(block, 1, BLOCK, from)) > 0)
        pack_block();
    return fclose(to) != 0;
}
