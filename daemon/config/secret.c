#include "config/secret.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "text/text.h"

enum { MAX_SECRET_BYTES = 4096 };

/* systemd names the copy of each file in this folder FOLDER_FILE. */
#define FOLDER_OF_SECRETS "headers"

static char *credential_path(const char *credentials, const char *path)
{
	const char *slash = strrchr(path, '/'), *folder = slash;

	if (!slash)
		return xasprintf("%s/%s", credentials, path);
	while (folder > path && folder[-1] != '/')
		folder--;

	bool is_in_folder = has_prefix(folder, FOLDER_OF_SECRETS "/");

	return xasprintf("%s/%s%s", credentials, is_in_folder ? FOLDER_OF_SECRETS "_" : "",
			 slash + 1);
}

/* The unit gives a blank credential for a file that was absent at the start. */
static char *find_credential(const char *path)
{
	const char *folder = getenv("CREDENTIALS_DIRECTORY");
	AUTO(strbuf) start = { 0 };

	if (!folder)
		return NULL;

	char *credential = credential_path(folder, path);

	if (file_read(credential, 1, &start) == EFBIG)
		return credential;
	free(credential);
	return NULL;
}

/* A path is quoted only if something is there. Otherwise it may be the secret itself, written in
 * place of its file's name, and the error goes to the log and to every client's `status`. */
static void refuse_path(const char *path, int failure, struct error *error)
{
	if (failure == EACCES)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "cannot read %s: %s; run this as root, or restart the service if the "
			     "file is new; see lcdmuxd(8) on secrets",
			     path, strerror(failure));
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "cannot read the file that this line names: %s; create it, or correct "
			     "the path. This key takes the name of a file, not its content",
			     strerror(failure));
}

char *secret_locate(const char *path, const char *config_file, struct error *error)
{
	AUTO_FREE char *direct = path_beside(config_file, path);

	if (access(direct, R_OK) == 0)
		return xstrdup(direct);

	int failure = errno;
	char *credential = failure == EACCES || path[0] != '/' ? find_credential(path) : NULL;

	if (!credential)
		refuse_path(direct, failure, error);
	return credential;
}

char *secret_read(const char *path, const char *config_file, struct error *error)
{
	AUTO_FREE char *located = secret_locate(path, config_file, error);
	AUTO(strbuf) content = { 0 };

	if (!located)
		return NULL;

	int failure = file_read(located, MAX_SECRET_BYTES, &content);
	AUTO_FREE char *secret = text_from_file(strbuf_text(&content), content.length);
	size_t length = strcspn(secret, "\r\n");
	bool one_line = length && !*trim(secret + length);

	if (!failure && one_line)
		return xstrndup(secret, length);
	error_format(error, ERROR_BAD_ARGUMENT,
		     "cannot use %s: %s; put the secret alone on its first line", located,
		     failure ? strerror(failure) : "it is empty or has several lines");
	return NULL;
}
