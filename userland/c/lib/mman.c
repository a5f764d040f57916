/* Mapped files. A program lays out its own memory, so a mapping is a block from the heap that the kernel fills. */
#include "internal.h"
#include <stdlib.h>
#include <sys/mman.h>

/* A block goes back to the heap when the last of its pages has been unmapped. */
static struct block {
	char *start;
	size_t pages;
	struct block *next;
	char is_mapped[];
} *blocks;

static struct block *allocate_block(size_t pages) {
	struct block *block = pages > SIZE_MAX / WASM_PAGE_SIZE ? NULL : malloc(sizeof *block + pages);
	char *start = block ? aligned_alloc(WASM_PAGE_SIZE, pages * WASM_PAGE_SIZE) : NULL;
	if (!start) {
		free(block);
		return NULL;
	}
	*block = (struct block){start, pages, blocks};
	memset(block->is_mapped, 1, pages);
	return blocks = block;
}

static void release_pages(const char *start, size_t pages) {
	for (struct block **link = &blocks, *block; (block = *link);) {
		for (size_t page = 0; page < block->pages; page++)
			if ((uintptr_t)(block->start + page * WASM_PAGE_SIZE - start) / WASM_PAGE_SIZE < pages)
				block->is_mapped[page] = 0;
		if (memchr(block->is_mapped, 1, block->pages)) {
			link = &block->next;
			continue;
		}
		*link = block->next;
		free(block->start);
		free(block);
	}
}

/* Returns an errno. */
static int fill(char *start, size_t length, int protection, int flags, int fd, off_t offset) {
	if (!(flags & MAP_ANONYMOUS))
		return sys_mmap(start, length, protection, flags, fd, offset);
	memset(start, 0, length);
	return 0;
}

static int check_request(size_t length, int flags) {
	if (length == 0 || !(flags & MAP_SHARED) == !(flags & MAP_PRIVATE))
		return EINVAL;
	// With no MMU, nothing can be put at a given address, and two processes cannot have the same memory.
	return flags & MAP_FIXED || (flags & MAP_SHARED && flags & MAP_ANONYMOUS) ? ENOTSUP : 0;
}

LIBC void *mmap(void *hint, size_t length, int protection, int flags, int fd, off_t offset) {
	(void)hint;
	if (check(check_request(length, flags)))
		return MAP_FAILED;
	struct block *block = allocate_block(pages_for(length));
	int error = block ? fill(block->start, block->pages * WASM_PAGE_SIZE, protection, flags, fd, offset) : ENOMEM;
	if (error && block)
		release_pages(block->start, block->pages);
	return check(error) ? MAP_FAILED : block->start;
}

static int is_page_start(const void *address) { return (uintptr_t)address % WASM_PAGE_SIZE == 0; }

LIBC int munmap(void *start, size_t length) {
	if (length == 0 || !is_page_start(start))
		return fail(EINVAL);
	int error = sys_munmap(start, pages_for(length) * WASM_PAGE_SIZE);
	// Only for want of memory does the kernel keep a mapping. One that it could not write back is gone.
	if (error != ENOMEM)
		release_pages(start, pages_for(length));
	return check(error);
}

LIBC int msync(void *start, size_t length, int flags) {
	return check(is_page_start(start) ? sys_msync(start, pages_for(length) * WASM_PAGE_SIZE, flags) : EINVAL);
}
