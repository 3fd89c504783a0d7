/* The wires to a display of any family: I2C, or GPIO lines with or without SPI. Bytes are gathered
 * into few system calls. After a failure the rest is dropped, until link_finish() reports it. */
#pragma once

#include "display/settings.h"
#include "hw/gpio.h"
#include "hw/i2c.h"
#include "hw/spi.h"

enum { SPI_BUFFER_BYTES = 132 }; /* a page of the widest OLED's memory */

struct link {
	const struct panel_settings *settings;
	struct error *fault;	/* where a failure is explained */
	struct i2c_stream *i2c; /* drivers put their messages here; NULL unless it is open */

	/* The link's own. */
	struct gpio_outputs lines;
	struct spi_device spi;
	uint8_t gathered[SPI_BUFFER_BYTES];
	size_t gathered_count;
	bool failed;
	uint64_t sent; /* but for what the open I2C stream has counted */
};

/* Borrows the fault, and the completed settings of a real panel. The link starts closed. */
void link_init(struct link *link, const struct panel_settings *settings, struct error *fault);

/* A driver opens the parts that its interface has. These functions send nothing. Even after a
 * failure, call link_close(). */

/* min_length is as in struct i2c_target. */
bool link_open_i2c(struct link *link, size_t min_length);
/* usual_hz counts if the settings give no speed. */
bool link_open_spi(struct link *link, uint8_t mode, int usual_hz);
/* Requests the wired pins at their first levels. pulled_up is as in struct gpio_outputs. */
bool link_open_lines(struct link *link, uint32_t levels, bool pulled_up);

/* Closes every part that is open. The link can then be opened again. */
void link_close(struct link *link);

/* Takes a bit for each enum pin. Bytes that were put before are sent at the old levels. */
void link_set_lines(struct link *link, uint32_t levels);

void link_put_spi(struct link *link, uint8_t byte);

/* Counts a byte that a driver has sent on the lines themselves. */
void link_count_byte(struct link *link);

/* Sends the gathered bytes, and then waits. */
void link_pause(struct link *link, int32_t ns);

/* Sends the gathered bytes, and says how everything since the last call went. */
enum transfer_result link_finish(struct link *link);

/* Counts since link_init(). */
uint64_t link_bytes_sent(const struct link *link);
