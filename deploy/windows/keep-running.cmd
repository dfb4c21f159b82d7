@echo off
rem The installer's task. Runs the bot while set-up has it switched on, and again whenever it ends.
rem ASCII only: cmd reads this file in the code page of the computer.
cd /d "%ProgramData%\eocbot"
if errorlevel 1 exit /b 1

:again
if not exist data\run.wanted goto wait
rem A log of over 10 MB is set aside at a start.
if exist eocbot.log for %%F in (eocbot.log) do if %%~zF GTR 10000000 move /y eocbot.log eocbot.old.log > nul
"%~dp0python\python.exe" -I -m bot run >> eocbot.log 2>&1
:wait
rem Waits 3 seconds. The timeout command fails without a console, as under Task Scheduler.
ping -n 4 127.0.0.1 > nul
goto again
