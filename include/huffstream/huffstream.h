/* huffstream for C99, and for every language that can call it. docs/c.md has examples.
 *
 * A function that can fail returns a status, and hfs_error_message and hfs_error_offset tell more.
 * No function keeps a pointer beyond the call unless it says so. A pointer to no bytes may be NULL;
 * any other NULL is HFS_INVALID_ARGUMENT. */

#ifndef HUFFSTREAM_HUFFSTREAM_H
#define HUFFSTREAM_HUFFSTREAM_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define HFS_API __attribute__((visibility("default")))
#else
#define HFS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add to these. */
typedef enum hfs_status {
    HFS_OK = 0,
    HFS_TRUNCATED = 1,        /* The archive stops before its end frame. */
    HFS_CORRUPT = 2,          /* The archive is damaged, or junk follows it. */
    HFS_NOT_AN_ARCHIVE = 3,   /* The input is something else. */
    HFS_TOO_NEW = 4,          /* The archive is sound, but needs a newer huffstream. */
    HFS_OVER_LIMIT = 5,       /* The result does not fit in the buffer. */
    HFS_IO = 6,               /* A file could not be opened or read. */
    HFS_INVALID_ARGUMENT = 7, /* An argument is out of range, or a call came out of turn. */
    HFS_NO_MEMORY = 100,
    HFS_INTERNAL = 101 /* Anything else. The message says what. */
} hfs_status;

/* The library's version, as "major.minor.patch". */
HFS_API const char* hfs_version(void);

/* Such as "HFS_CORRUPT". The text lasts for ever. */
HFS_API const char* hfs_status_name(hfs_status status);

/* One line on this thread's latest failure, which lasts until its next. Empty if it has had none.
 */
HFS_API const char* hfs_error_message(void);

/* The byte of the archive where that failure's frame or junk starts, or where a truncated archive
 * stops. 0 if it has no place. */
HFS_API uint64_t hfs_error_offset(void);

/* Whole buffers. Any thread may call these. The input and the output must not overlap. After a
 * failure, *size is 0. */

/* A capacity that suffices for hfs_compress at every level; 0 if that would overflow. */
HFS_API size_t hfs_compress_bound(size_t plain_size);

/* Writes a whole archive, and its size to *size. The level is from 1 to 9. */
HFS_API hfs_status hfs_compress(const void* plain, size_t plain_size, void* out, size_t capacity,
                                size_t* size, int level);

/* Restores an archive, which may be several joined. Even after a failure, out holds no unverified
 * byte. */
HFS_API hfs_status hfs_decompress(const void* archive, size_t archive_size, void* out,
                                  size_t capacity, size_t* size);

/* The capacity that hfs_decompress needs, as the archive declares it. A forged archive may declare
 * any size, so set a limit before you allocate. */
HFS_API hfs_status hfs_decompressed_size(const void* archive, size_t archive_size, uint64_t* size);

/* Stepping over the caller's buffers, in bounded memory. A step reads or writes from `position` on,
 * and moves it. A coder serves one thread at a time. Once a step has failed, every later call fails
 * in the same way. */

typedef struct hfs_input {
    const void* data;
    size_t size;
    size_t position;
} hfs_input;

typedef struct hfs_output {
    void* data;
    size_t size;
    size_t position;
} hfs_output;

typedef struct hfs_encoder hfs_encoder;

HFS_API hfs_status hfs_encoder_create(hfs_encoder** encoder);

/* Does not finish the archive: an abandoned one must not look whole. NULL is allowed. */
HFS_API void hfs_encoder_destroy(hfs_encoder* encoder);

/* Options must be set before the first step. The level is from 1, the default, to 9. The block size
 * is from 1 KiB to 16 MiB, or 0 for the level's own. Threads are 1 by default, and 0 takes all. */
HFS_API hfs_status hfs_encoder_set_level(hfs_encoder* encoder, int level);
HFS_API hfs_status hfs_encoder_set_block_size(hfs_encoder* encoder, size_t size);
HFS_API hfs_status hfs_encoder_set_threads(hfs_encoder* encoder, unsigned count);

/* Returns when the input is used up or the output is full. */
HFS_API hfs_status hfs_encoder_step(hfs_encoder* encoder, hfs_input* input, hfs_output* output);

/* Ends the block early, so that all the input so far can be decoded. *waiting is the number of
 * bytes that did not fit: call again until it is 0. */
HFS_API hfs_status hfs_encoder_flush(hfs_encoder* encoder, hfs_output* output, size_t* waiting);

/* The same, but it also ends the archive. No more input may follow. */
HFS_API hfs_status hfs_encoder_finish(hfs_encoder* encoder, hfs_output* output, size_t* waiting);

typedef struct hfs_decoder hfs_decoder;

HFS_API hfs_status hfs_decoder_create(hfs_decoder** decoder);

/* NULL is allowed. */
HFS_API void hfs_decoder_destroy(hfs_decoder* decoder);

/* Returns when the output is full, or when the input is used up and nothing is waiting. So call it
 * until it leaves room in the output. Only verified bytes are written, and a step that fails may
 * still have written some: all those before the fault. */
HFS_API hfs_status hfs_decoder_step(hfs_decoder* decoder, hfs_input* input, hfs_output* output);

/* Declares the input ended. HFS_TRUNCATED unless the archive was whole, so always call it. */
HFS_API hfs_status hfs_decoder_finish(hfs_decoder* decoder);

/* Any part of an archive, without decoding the rest. Any number of threads may read one at once. It
 * sees the frames that were there when it was opened. */

typedef struct hfs_archive hfs_archive;

/* What cannot seek, such as a pipe or a folder, is HFS_INVALID_ARGUMENT. */
HFS_API hfs_status hfs_archive_open(const char* path, hfs_archive** archive);

/* The memory must stay, unchanged, until the archive is closed. */
HFS_API hfs_status hfs_archive_open_memory(const void* data, size_t size, hfs_archive** archive);

/* NULL is allowed. */
HFS_API void hfs_archive_close(hfs_archive* archive);

/* The size of the contents, their newlines, and whether the archive has its end: if not, it is
 * being written or was cut short. All are 0 for NULL. */
HFS_API uint64_t hfs_archive_size(const hfs_archive* archive);
HFS_API uint64_t hfs_archive_newlines(const hfs_archive* archive);
HFS_API int hfs_archive_is_finished(const hfs_archive* archive);

/* Reads the contents from byte `offset` on. *size is short of the capacity only at the end of a
 * finished archive. In an unfinished one, reading past its size is HFS_TRUNCATED. After a failure,
 * *size counts the verified bytes that were written. */
HFS_API hfs_status hfs_archive_read(const hfs_archive* archive, uint64_t offset, void* out,
                                    size_t capacity, size_t* size);

/* The byte at which a line starts, counted from 1; the size for a line past the end. */
HFS_API hfs_status hfs_archive_line_offset(const hfs_archive* archive, uint64_t line,
                                           uint64_t* offset);

/* The byte at which the last `count` lines start. */
HFS_API hfs_status hfs_archive_tail_offset(const hfs_archive* archive, uint64_t count,
                                           uint64_t* offset);

/* The bytes of one of `count` near-equal parts in whole lines, counted from 1. */
HFS_API hfs_status hfs_archive_part_offsets(const hfs_archive* archive, uint64_t number,
                                            uint64_t count, uint64_t* begin, uint64_t* end);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
