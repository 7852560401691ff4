#include "sim/base/text/xml.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

/* The parser reuses its buffers, so only endless names, tags or nesting come near this. */
#define MOST_ALLOCATED ((size_t)16 << 20)

enum { PIECE_BYTES = 16384 };

/* Expat gives its allocator no context. */
static _Thread_local size_t *allocated;

static void *counted_realloc(void *block, size_t size)
{
    return size <= MOST_ALLOCATED && (*allocated += size) <= MOST_ALLOCATED ? realloc(block, size)
                                                                            : NULL;
}

static void *counted_malloc(size_t size)
{
    return counted_realloc(NULL, size);
}

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

static void on_start(void *context, const char *name, const char **attributes)
{
    const struct xml *xml = context;
    if (xml->handlers->start && !xml->refusal)
        xml->handlers->start(xml->context, local_name(name), attributes);
}

static void on_end(void *context, const char *name)
{
    const struct xml *xml = context;
    if (xml->handlers->end && !xml->refusal)
        xml->handlers->end(xml->context, local_name(name));
}

static void on_text(void *context, const char *text, int length)
{
    const struct xml *xml = context;
    if (xml->handlers->text && !xml->refusal)
        xml->handlers->text(xml->context, text, (size_t)length);
}

void xml_refuse(struct xml *xml, const char *cause)
{
    xml->refusal = cause;
    XML_StopParser(xml->parser, XML_FALSE);
}

/* Entities could multiply the text. */
static void on_doctype(void *xml, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public, (void)has_subset;
    xml_refuse(xml, "it has a DOCTYPE, which no spreadsheet writes");
}

bool xml_open(struct xml *xml, const char *member, struct error *error)
{
    static const XML_Memory_Handling_Suite suite = {counted_malloc, counted_realloc, free};
    xml_close(xml);
    xml->allocated = 0;
    allocated = &xml->allocated;
    xml->parser = XML_ParserCreate_MM(NULL, &suite, NULL);
    if (!xml->parser)
        return fail(error, "out of memory");
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    return zip_enter(xml->zip, member, error);
}

enum xml_result xml_continue(struct xml *xml, struct error *error)
{
    char piece[PIECE_BYTES];
    int size = zip_read(xml->zip, piece, sizeof piece, error);
    if (size < 0)
        return XML_FAILED;
    allocated = &xml->allocated;
    if (XML_Parse(xml->parser, piece, size, size == 0) == XML_STATUS_OK)
        return size ? XML_MORE : XML_DONE;
    enum XML_Error code = XML_GetErrorCode(xml->parser);
    struct location where = {.file = xml->path};
    if (xml->refusal)
        fail_at(error, where, "%s", xml->refusal);
    else
        fail_at(error, where, "the XML in it is damaged: %s",
                code == XML_ERROR_NO_MEMORY ? "its tags pass the limit of 16 MiB"
                                            : XML_ErrorString(code));
    return XML_FAILED;
}

void xml_close(struct xml *xml)
{
    if (xml->parser)
        XML_ParserFree(xml->parser);
    xml->parser = NULL;
}
