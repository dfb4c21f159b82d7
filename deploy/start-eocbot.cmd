@echo off
rem Starts eocbot, and again whenever it ends. Keep it beside .env and venv; docs/zh/running.md has the steps.
rem ASCII only: cmd reads this file in the code page of the computer.
cd /d "%~dp0"
if not exist "venv\Scripts\eocbot.exe" (
    echo venv\Scripts\eocbot.exe is not in this folder. See docs/zh/running.md.>> eocbot.log
    exit /b 1
)

:again
rem A log of over 10 MB is set aside at a start.
if exist eocbot.log for %%F in (eocbot.log) do if %%~zF GTR 10000000 move /y eocbot.log eocbot.old.log > nul
"venv\Scripts\eocbot.exe" run >> eocbot.log 2>&1
rem Waits 3 seconds. The timeout command fails without a console, as under Task Scheduler.
ping -n 4 127.0.0.1 > nul
goto again
