@echo off
rem The eocbot command, on the installed data. It needs an administrator's prompt.
setlocal
cd /d "%ProgramData%\eocbot"
if errorlevel 1 exit /b 1
"%~dp0python\python.exe" -I -m bot %*
exit /b %errorlevel%
