add_subdirectory(board)
add_subdirectory(clients)
add_subdirectory(bridge)
