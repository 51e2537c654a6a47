#ifndef PINTWIN_TCP_H
#define PINTWIN_TCP_H

#include <pintwin/client.h>

/** Like pintwin_connect_to(), with a descriptor of at least `lowest` where there is one. Returns it, or -1.
 *  `token` may be null. */
int pintwin_connect_socket(pintwin_client* client, const char* address, const char* token, int lowest);
/** Like pintwin_close(), but leaves the descriptor alone, as it may be another file's by now. */
void pintwin_forget_socket(pintwin_client* client);

#endif
