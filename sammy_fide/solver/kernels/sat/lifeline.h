// Ends the calling process as soon as the given parent process is gone. Never returns.
#pragma once
#ifdef _WIN32
#include <windows.h>
static void exit_with_parent(long parent) {
    HANDLE process = OpenProcess(SYNCHRONIZE, FALSE, (DWORD)parent);
    if (process) WaitForSingleObject(process, INFINITE);
    TerminateProcess(GetCurrentProcess(), 1);
}
#else
#include <unistd.h>
static void exit_with_parent(long parent) {
    while (getppid() == parent) usleep(100000);
    _exit(1);
}
#endif
