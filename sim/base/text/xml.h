/* Parses an XML member of an archive, a piece at a time and in bounded memory. */
#pragma once

#include "sim/base/text/zip.h"

/* Names come without their prefixes. Any call may be NULL. */
struct xml_handlers {
    void (*start)(void *context, const char *name, const char **attributes);
    void (*end)(void *context, const char *name);
    void (*text)(void *context, const char *text, size_t length);
};

/* A zeroed struct is closed. */
struct xml {
    const char *path;
    struct zip *zip;
    const struct xml_handlers *handlers;
    void *context;
    struct XML_ParserStruct *parser;
    size_t allocated;
    const char *refusal;
};

enum xml_result { XML_MORE, XML_DONE, XML_FAILED };

/* Set the first four fields before. */
bool xml_open(struct xml *xml, const char *member, struct error *error);
enum xml_result xml_continue(struct xml *xml, struct error *error);
void xml_close(struct xml *xml);

/* For a handler: ends the parsing, with that as its error. */
void xml_refuse(struct xml *xml, const char *cause);
/* "" if the element has none of that name. */
const char *xml_attribute(const char **attributes, const char *name);
