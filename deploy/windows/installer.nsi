; Built by tools/build_windows.py, which defines VERSION, STAGE and OUT, and writes words.nsh from locales/.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel admin
SetCompressor zlib
!include MUI2.nsh
!include FileFunc.nsh
!include LogicLib.nsh

!define TASK "township-eoc-bot"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\township-eoc-bot"
!define DATA "$APPDATA\eocbot"  ; ProgramData, for all users
!define MENU "$SMPROGRAMS\eocbot"
!define PYTHON "$INSTDIR\python\python.exe"
!define SETUP "-I -m bot setup --supervised"

Name "$(name)"
OutFile "${OUT}"
BrandingText "eocbot ${VERSION}"

!define MUI_WELCOMEPAGE_TEXT "$(welcome)"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "$(open_setup)"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenSetup
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(data_stays)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE TradChinese
!insertmacro MUI_LANGUAGE English
!include "${STAGE}/words.nsh"

; Leaves the exit status in $0.
!macro Run command
  nsExec::ExecToLog `${command}`
  Pop $0
!macroend

!macro Task arguments
  !insertmacro Run `"$SYSDIR\schtasks.exe" ${arguments} /TN ${TASK}`
!macroend

!macro Fail words
  MessageBox MB_ICONSTOP "${words}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

; Backs up, stops the bot and removes the old program. If it gives up, the bot runs on.
!macro RemoveProgram
  ${If} ${FileExists} "${PYTHON}"
    SetOutPath "${DATA}"
    ${If} ${FileExists} "${DATA}\data\eocbot.db"
      ${GetTime} "" "L" $1 $2 $3 $4 $5 $6 $7
      !insertmacro Run `"${PYTHON}" -I -m bot backup "${DATA}\before-$3$2$1-$5$6$7.zip"`
      ${If} $0 != 0
      ${AndIfNot} ${Cmd} `MessageBox MB_YESNO|MB_ICONEXCLAMATION|MB_DEFBUTTON2 "$(no_backup)" /SD IDNO IDYES`
        SetErrorLevel 2
        Abort
      ${EndIf}
    ${EndIf}
    ; Asked first, so that nobody is kept waiting on a dialog while the bot is down.
    MessageBox MB_OK "$(close_windows)" /SD IDOK
    !insertmacro Task /End
    !insertmacro Run `"${PYTHON}" -I -m bot stop`
    ${For} $1 1 10
      Delete "${PYTHON}"  ; which fails while anything runs it
      ${IfNot} ${FileExists} "${PYTHON}"
        ${ExitFor}
      ${EndIf}
      Sleep 1000
    ${Next}
    ${If} ${FileExists} "${PYTHON}"
      !insertmacro Task /Run
      !insertmacro Fail "$(in_use)"
    ${EndIf}
  ${EndIf}
  RMDir /r "$INSTDIR\python"
  RMDir /r "$INSTDIR\licences"
  RMDir /r "${MENU}"
!macroend

; The task runs as SYSTEM, so the program lies where only administrators can write.
!macro Begin
  SetShellVarContext all
  StrCpy $INSTDIR "$PROGRAMFILES64\eocbot"
!macroend

Function .onInit
  !insertmacro Begin
FunctionEnd

Function un.onInit
  !insertmacro Begin
FunctionEnd

Function OpenSetup
  SetOutPath "${DATA}"
  Exec `"${PYTHON}" ${SETUP}`
FunctionEnd

Section
  ; Only SYSTEM and administrators may read the data and the tokens.
  CreateDirectory "${DATA}"
  !insertmacro Run `"$SYSDIR\icacls.exe" "${DATA}" /setowner *S-1-5-32-544`
  !insertmacro Run `"$SYSDIR\icacls.exe" "${DATA}" /inheritance:r /grant:r *S-1-5-18:(OI)(CI)F *S-1-5-32-544:(OI)(CI)F`
  ${If} $0 != 0
    !insertmacro Fail "$(not_private)"
  ${EndIf}

  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${STAGE}/program/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKLM "${KEY}" DisplayName "$(name)"
  WriteRegStr HKLM "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${KEY}" UninstallString `"$INSTDIR\uninstall.exe"`

  CreateDirectory "${MENU}"
  CreateShortcut "${MENU}\$(practice).lnk" "${PYTHON}" "-I -m bot demo"
  SetOutPath "${DATA}"  ; a shortcut starts in this folder
  CreateShortcut "${MENU}\$(setup).lnk" "${PYTHON}" "${SETUP}"
  ; Sets the shortcut's RunAsUser flag, which is "Run as administrator".
  FileOpen $1 "${MENU}\$(setup).lnk" a
  FileSeek $1 21
  FileReadByte $1 $2
  IntOp $2 $2 | 0x20
  FileSeek $1 21
  FileWriteByte $1 $2
  FileClose $1

  !insertmacro Task `/Create /F /XML "$INSTDIR\task.xml"`
  ${If} $0 == 0
    !insertmacro Task /Run
  ${EndIf}
  ${If} $0 != 0
    !insertmacro Fail "$(no_task)"
  ${EndIf}
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  !insertmacro Task `/Delete /F`
  DeleteRegKey HKLM "${KEY}"
  SetOutPath "$TEMP"
  RMDir /r "$INSTDIR"
SectionEnd
