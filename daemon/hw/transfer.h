/* How sending something to a device ended. */
#ifndef LCDMUX_HW_TRANSFER_H
#define LCDMUX_HW_TRANSFER_H

/* After any but the first, it is unknown how much arrived. */
enum transfer_result {
	TRANSFER_DONE,
	TRANSFER_ADAPTED, /* the adapter has a limit, which is respected from now on */
	TRANSFER_FAILED,  /* the error is set; close the device */
};

#endif
