/* The program that the examples in docs/ run: it copies /data/in.txt, if there is one, to /data/out.txt. */
#include <stdio.h>

int main(void) {
	FILE *in = fopen("/data/in.txt", "r");
	if (!in)
		return 0;
	FILE *out = fopen("/data/out.txt", "w");
	if (!out)
		return 1;
	for (int c; (c = getc(in)) != EOF;)
		putc(c, out);
	return fclose(out) != 0;
}
