#include "web/files.h"

#include "config.h"
#include "util/text.h"

#include <libwebsockets.h>

enum { LARGEST_FILE = 4 << 20 };

/* The page can load and reach nothing but this server. CodeMirror sets styles of its own. */
static const char* const headers[][2] = {
    {"content-security-policy:",
     "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; "
     "frame-ancestors 'none'"},
    {"referrer-policy:", "no-referrer"},
    {"x-content-type-options:", "nosniff"},
    {"cache-control:", "no-store"},
};

static const char* type_of(const char* path)
{
    return text_ends_with(path, ".html")  ? "text/html; charset=utf-8"
           : text_ends_with(path, ".js")  ? "text/javascript; charset=utf-8"
           : text_ends_with(path, ".css") ? "text/css; charset=utf-8"
           : text_ends_with(path, ".svg") ? "image/svg+xml"
                                          : "text/plain; charset=utf-8";
}

static int add_header(struct lws* wsi, const char* name, const char* value, unsigned char** at,
                      unsigned char* end)
{
    return lws_add_http_header_by_name(wsi, (const unsigned char*)name, (const unsigned char*)value,
                                       (int)strlen(value), at, end);
}

/* The library keeps what the socket has no room for yet. `location` may be NULL. */
static bool answer(struct lws* wsi, unsigned status, PageFile file, const char* location)
{
    unsigned char head[LWS_PRE + 1024], *start = head + LWS_PRE, *at = start,
                                        *end = head + sizeof head;
    int failed = lws_add_http_common_headers(wsi, status, type_of(file.path), file.size, &at, end);
    for (size_t i = 0; !failed && i < sizeof headers / sizeof *headers; i++)
        failed = add_header(wsi, headers[i][0], headers[i][1], &at, end);
    if (failed || (location && add_header(wsi, "location:", location, &at, end)) ||
        lws_finalize_write_http_header(wsi, start, &at, end))
        return false;
    unsigned char* body = malloc(LWS_PRE + file.size);
    const bool ok = body && lws_write(wsi, memcpy(body + LWS_PRE, file.bytes, file.size), file.size,
                                      LWS_WRITE_HTTP_FINAL) >= 0;
    free(body);
    return ok;
}

static bool say(struct lws* wsi, unsigned status, const char* text, const char* location)
{
    return answer(wsi, status, (PageFile){"", (const unsigned char*)text, strlen(text)}, location);
}

static bool serve_editor(struct lws* wsi, const char* path)
{
    static const char* const files[][2] = {
        {"/codemirror.js", BASIN_CODEMIRROR_DIR "/lib/codemirror.js"},
        {"/codemirror.css", BASIN_CODEMIRROR_DIR "/lib/codemirror.css"},
        {"/codemirror-yaml.js", BASIN_CODEMIRROR_DIR "/mode/yaml/yaml.js"},
    };
    FILE* file = NULL;
    for (size_t i = 0; !file && i < sizeof files / sizeof *files; i++)
        file = text_equal(path, files[i][0]) ? fopen(files[i][1], "rbe") : NULL;
    if (!file)
        return say(wsi, HTTP_STATUS_NOT_FOUND, "There is no such file.\n", NULL);
    unsigned char* bytes = malloc(LARGEST_FILE);
    const bool ok =
        bytes && answer(wsi, HTTP_STATUS_OK,
                        (PageFile){path, bytes, fread(bytes, 1, LARGEST_FILE, file)}, NULL);
    free(bytes);
    fclose(file);
    return ok;
}

int files_serve(struct lws* wsi, const char* path, const char* secret)
{
    char folder[64];
    snprintf(folder, sizeof folder, "/%s/", secret);
    const PageFile* file = page_files;
    while (file->path && !text_equal(file->path, text_equal(path, "/") ? "/index.html" : path))
        file++;
    const bool ok = !path[0]     ? say(wsi, HTTP_STATUS_FOUND, "\n", folder)
                    : file->path ? answer(wsi, HTTP_STATUS_OK, *file, NULL)
                                 : serve_editor(wsi, path);
    return !ok || lws_http_transaction_completed(wsi) ? -1 : 0;
}

int files_refuse(struct lws* wsi)
{
    say(wsi, HTTP_STATUS_FORBIDDEN, "Open the whole address that basin printed.\n", NULL);
    return -1;
}
