/* SPLIT FROM FOLDER cuts a file into small ones. */

#include <stdio.h>

char piece[1000], name[80];

int main(int count, char **names)
{
    FILE *from, *to;
    int size, number = 0;
    if (count != 3 || !(from = fopen(names[1], "rb")))
        return 1;
    while ((size = fread(piece, 1, sizeof piece, from)) > 0) {
        sprintf(name, "%s/%d.TXT", names[2], number++);
        if (!(to = fopen(name, "wb")) || fwrite(piece, 1, size, to) != size || fclose(to))
            return 1;
    }
    return 0;
}
