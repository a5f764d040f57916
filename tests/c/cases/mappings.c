#include "cases.h"

#define READ_WRITE (PROT_READ | PROT_WRITE)

/* 0, or -1 so that SHOW gives the error. */
static int outcome(const void *address) { return address == MAP_FAILED ? -1 : 0; }

CASE(a_shared_mapping_reaches_the_file_and_a_private_one_does_not) {
	write_file("file", "abcdef");
	int fd = open("file", O_RDWR);
	char *private = mmap(NULL, 6, READ_WRITE, MAP_PRIVATE, fd, 0);
	private[0] = 'P';
	char *shared = mmap(NULL, 6, READ_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	puts(shared);
	shared[1] = 'S';
	SHOW(msync(shared, 6, MS_SYNC));
	show_file("file");
	shared[2] = 'U';
	SHOW(munmap(shared, 6));
	show_file("file");
	puts(private);
}

CASE(a_file_is_copied_from_one_mapping_to_another) {
	long page = sysconf(_SC_PAGESIZE);
	int from = open("from", O_RDWR | O_CREAT, 0600), to = open("to", O_RDWR | O_CREAT, 0600);
	pwrite(from, "second page", 11, page);
	ftruncate(to, 11);
	report(CHILD(memcpy(mmap(NULL, 11, READ_WRITE, MAP_SHARED, to, 0), mmap(NULL, 11, PROT_READ, MAP_SHARED, from, page), 11)));
	show_file("to");
}

CASE(a_childs_change_to_a_shared_mapping_is_seen_after_msync) {
	write_file("file", "--");
	char *shared = mmap(NULL, 2, READ_WRITE, MAP_SHARED, open("file", O_RDWR), 0);
	pid_t child = CHILD(shared[0] = 'c');
	shared[1] = 'p';
	report(child);
	msync(shared, 2, MS_SYNC);
	puts(shared);
}

CASE(anonymous_memory_is_zero_and_can_be_unmapped_in_parts) {
	long page = sysconf(_SC_PAGESIZE), total = 0;
	// More than a program's whole memory, so it has to be given back.
	for (int round = 0; round < 600; round++) {
		char *pages = mmap(NULL, 8 << 20, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		total += (unsigned long)pages % page + pages[0] + pages[page];
		pages[0] = pages[page] = 1;
		munmap(pages, page);
		free(memset(malloc(page), 2, page));
		total += pages[page];
		munmap(pages + page, (8 << 20) - page);
	}
	SHOW(total);
}

CASE(a_mapping_that_makes_no_sense_is_refused) {
	write_file("file", "abc");
	int fd = open("file", O_RDONLY), ends[2];
	pipe(ends);
	SHOW(outcome(mmap(NULL, 3, READ_WRITE, MAP_SHARED, fd, 0)));
	SHOW(outcome(mmap(NULL, 0, PROT_READ, MAP_SHARED, fd, 0)));
	SHOW(outcome(mmap(NULL, 3, PROT_READ, MAP_SHARED, fd, 1)));
	SHOW(outcome(mmap(NULL, 3, PROT_READ, 0, fd, 0)));
	SHOW(outcome(mmap(NULL, 3, PROT_READ, MAP_SHARED, 99, 0)));
	SHOW(outcome(mmap(NULL, 3, PROT_READ, MAP_SHARED, ends[0], 0)));
	SHOW(outcome(mmap(NULL, -1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)));
	SHOW(munmap((char *)mmap(NULL, 3, PROT_READ, MAP_SHARED, fd, 0) + 1, 1));
}
