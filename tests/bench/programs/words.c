/* WORDS FROM TO counts each word of a text in a tree, as a compiler keeps its symbols. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct word {
    struct word *before, *after;
    long count;
    char text[1];
};

char text[32];
int length, letter;
struct word *root;
FILE *from, *to;

struct word *count_in(struct word *tree)
{
    int order;
    if (!tree) {
        if (!(tree = calloc(1, sizeof *tree + length)))
            exit(1);
        memcpy(tree->text, text, length);
    }
    order = strcmp(text, tree->text);
    if (order < 0)
        tree->before = count_in(tree->before);
    else if (order > 0)
        tree->after = count_in(tree->after);
    else
        tree->count++;
    return tree;
}

void list(struct word *tree)
{
    if (!tree)
        return;
    list(tree->before);
    fprintf(to, "%s %ld;", tree->text, tree->count);
    list(tree->after);
}

int main(int count, char **names)
{
    if (count != 3 || !(from = fopen(names[1], "rb")) || !(to = fopen(names[2], "wb")))
        return 1;
    while ((letter = getc(from)) != EOF) {
        if (letter > ' ' && length < sizeof text - 1) {
            text[length++] = letter;
        } else if (length) {
            text[length] = 0;
            root = count_in(root);
            length = 0;
        }
    }
    list(root);
    return fclose(to) != 0;
}
