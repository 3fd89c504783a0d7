add_library(lcdproc STATIC client.c commands.c id_index.c keys.c lamp.c lcdproc.c screen_options.c
            screens.c tokens.c widget_types.c widgets.c menu/editor.c menu/items.c menu/keys.c
            menu/options.c menu/view.c)
target_link_libraries(lcdproc PUBLIC net)
