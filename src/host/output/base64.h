/* Bytes as text, inside XML and HTML. */
#ifndef RHEI_OUTPUT_BASE64_H
#define RHEI_OUTPUT_BASE64_H

#include <stdio.h>

/* Of `head` and `body` as one piece. Either may be empty. */
void base64_write(FILE *out, const void *head, size_t head_size, const void *body, size_t body_size);

#endif
