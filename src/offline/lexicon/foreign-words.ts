import { setOf } from './list.ts'

/**
 * Frequent words of other languages in the Latin script, without their accents: Spanish, Portuguese, French, Italian,
 * German, Dutch, the Nordic languages, Polish, Czech, Romanian, Hungarian, Turkish, Indonesian, Vietnamese, Swahili
 * and Tagalog. Those that are also everyday English words are left out.
 */
export const FOREIGN_WORDS = setOf(`el la los las un una unos del de en es que por para con se su sus lo al como pero
  mas muy esta este estan eres soy tu te mi voy hay tiene puede dias gracias muchas buenos buenas hola cuando donde cual cuanto usted y
  os um uma da dos das em nao sao voce seu sua foi ao na ou obrigado obrigada muito isso
  le les des du une et est sont dans sur avec pas ne vous nous je il elle ils ce cette qui au aux votre vos mon jours
  sous etre merci beaucoup bonjour suis vais tres oui quel quelle
  gli di che sono della delle nel sei questo anche giorni grazie ciao ti ho mille molto buongiorno prego entro vengono
  der das den dem ein eine einen und ist sind nicht ich sie wir ihr mit von zu auf fur im werden wird bist dich haben
  kann wie auch oder nach bei tagen danke dank vielen guten morgen bitte innerhalb sehr nein kein keine
  het een van niet zijn ik jij wij voor naar worden wordt binnen dagen bent maar ook geen
  och att ar jag inte som pa av og ikke jeg ej er det til med har inom dagar
  ja ei ovat olen olet sina etta tama kiitos paivan kuluessa
  nie jest sie ze jak czy sa jestes dni dziekuje bardzo prosze za dzien dobry oraz ciagu jsem jsou jsi byl nebo
  si sunt pentru nu cu zile az egy hogy nem vagy
  bir ve bu icin ile degil sen ben cok gun icinde olarak
  yang dan ini itu tidak untuk dengan saya anda kamu adalah dalam akan hari
  cua khong toi va trong duoc ngay cac nhung kwa ya wa katika ni wewe ang ng mga ako ay`)
