/* A filter: copies its input, or the file that it is given to another, in capitals. */
#include <ctype.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    FILE *in = argc > 1 ? fopen(argv[1], "r") : stdin;
    FILE *out = argc > 2 ? fopen(argv[2], "w") : stdout;
    int c;

    if (!in || !out)
        return 3;
    while ((c = getc(in)) != EOF)
        putc(islower(c) ? toupper(c) : c, out);
    return fclose(out) ? 4 : 0;
}
