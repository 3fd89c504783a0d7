#include "host/netlink.h"

#include <assert.h>
#include <linux/netlink.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* The kernel fills at most this much, or the size of the reader's buffer if that is more. */
enum { NETLINK_BUFFER = 8192, MAX_REQUEST_BODY = 32 };

/* Reads one datagram, and returns whether more follow. The kernel has it ready, or has none. */
static bool receive(int fd, void (*visit)(void *owner, struct netlink_data message), void *owner)
{
	_Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER];
	ssize_t received = recv(fd, buffer, sizeof buffer, MSG_DONTWAIT);

	for (ssize_t at = 0; at + NLMSG_HDRLEN <= received;) {
		const struct nlmsghdr *header = (const void *)(buffer + at);

		if (header->nlmsg_type < NLMSG_MIN_TYPE) /* the end, or an error */
			return false;
		visit(owner, (struct netlink_data){ buffer + at + NLMSG_HDRLEN,
						    header->nlmsg_len - NLMSG_HDRLEN });
		at += (ssize_t)NLMSG_ALIGN(header->nlmsg_len);
	}
	return received > 0;
}

void netlink_dump(int protocol, uint16_t type, const void *body, size_t size,
		  void (*visit)(void *owner, struct netlink_data message), void *owner)
{
	struct {
		struct nlmsghdr header;
		char body[MAX_REQUEST_BODY];
	} request = { .header = { .nlmsg_len = (uint32_t)NLMSG_LENGTH(size),
				  .nlmsg_type = type,
				  .nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP } };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, protocol);

	assert(size <= sizeof request.body);
	if (fd < 0)
		return;
	memcpy(request.body, body, size);
	for (bool more = send(fd, &request, request.header.nlmsg_len, 0) > 0; more;)
		more = receive(fd, visit, owner);
	close(fd);
}

struct netlink_data netlink_split(struct netlink_data message, void *header, size_t size)
{
	if (message.size < NLMSG_ALIGN(size))
		return (struct netlink_data){ 0 };
	memcpy(header, message.bytes, size);
	return (struct netlink_data){ message.bytes + NLMSG_ALIGN(size),
				      message.size - NLMSG_ALIGN(size) };
}

struct netlink_data netlink_find(struct netlink_data attributes, uint16_t type)
{
	for (size_t at = 0; at + NLA_HDRLEN <= attributes.size;) {
		const struct nlattr *attribute = (const void *)(attributes.bytes + at);
		size_t length = attribute->nla_len;

		if (length < NLA_HDRLEN || length > attributes.size - at)
			break;
		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return (struct netlink_data){ attributes.bytes + at + NLA_HDRLEN,
						      length - NLA_HDRLEN };
		at += NLMSG_ALIGN(length);
	}
	return (struct netlink_data){ 0 };
}

bool netlink_copy(struct netlink_data attributes, uint16_t type, void *out, size_t size)
{
	struct netlink_data payload = netlink_find(attributes, type);

	if (!payload.size || payload.size > size)
		return false;
	memcpy(out, payload.bytes, payload.size);
	return true;
}
